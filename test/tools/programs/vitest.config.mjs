export default { test: { include: ["inlined.spec.mjs"], server: { deps: { inline: ["get-next-line"] } } } };
