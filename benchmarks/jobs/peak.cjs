const fs = require("node:fs");

/** Peak resident memory. Linux's `maxRSS` starts from the parent's, so there it comes from /proc. */
exports.peakMb = () => {
  const status = fs.existsSync("/proc/self/status") ? fs.readFileSync("/proc/self/status", "utf8") : "";
  return ((/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024) / 1e6;
};
