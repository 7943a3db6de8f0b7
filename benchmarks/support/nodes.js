import { fetchRuntime } from "../../scripts/fetch-runtime.js";

const installed = Number.parseInt(process.versions.node, 10);
const other = installed < 26 ? 26 : 20;

/** The Node that is running, and then the newest, or else the oldest that is supported. */
export const NODES = [
  { name: `Node ${installed}`, node: () => process.execPath },
  { name: `Node ${other}`, node: () => fetchRuntime(`node${other}`) },
];
