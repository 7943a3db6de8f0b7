import { nodeFromNpm } from "../../scripts/fetch-runtime.js";

/**
 * The newest and the oldest supported Node. Unless it is the one that is running, each is fetched from npm.
 * conda-forge's build takes twice as long to start as the official one, which would distort whole-process times.
 */
export const NODES = [26, 20].map((major) => ({
  name: `Node ${major}`,
  node: () => (Number.parseInt(process.versions.node, 10) === major ? process.execPath : nodeFromNpm(major)),
}));
