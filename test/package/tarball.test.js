import { pack, worksWhenInstalled } from "../support/consumer.js";

describe("the tarball", () => worksWhenInstalled(pack));
