import { fetchRuntime } from "../../scripts/fetch-runtime.js";

/** The supported Nodes, oldest first. Each but the one that is running is fetched from npm when it is first needed. */
export const NODES = [20, 22, 24, 26].map((major) => ({
  major,
  name: `Node ${major}`,
  node: () => (Number.parseInt(process.versions.node, 10) === major ? process.execPath : fetchRuntime(`node${major}`)),
}));
