import { use } from "./typed";

use().then(console.log);
