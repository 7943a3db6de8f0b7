// Node's own modules, each loaded when it is first asked for. An `import` of node:fs would run its lazy getters,
// which load all of node:stream: about 4 ms.

type Load = typeof process.getBuiltinModule;

/** The CommonJS build puts its `require` here, which is what Jest's mocks replace. */
declare const REQUIRE: Load | undefined;

function loader(): Load {
  if (typeof process.getBuiltinModule === "function") return REQUIRE ?? process.getBuiltinModule;
  throw new Error(`get-next-line needs Node 20.19, or 22.12 or later; this is Node ${process.versions.node}`);
}

export const builtin: Load = loader();
