import { packBuilt, worksWhenInstalled } from "../support/consumer.js";

describe("the tarball", () => worksWhenInstalled(packBuilt));
