// Column jobs, each with `field` and with `split`. With no separator, `field` follows awk's rule.
module.exports = (load) => ({
  "sum by field"(path, index, separator) {
    const { field, inputLines, print } = load();
    const at = Number(index);
    let sum = 0;
    for (const line of inputLines([path])) sum += Number(field(line, at, separator));
    print(sum);
  },
  "sum by split"(path, index, separator) {
    const { inputLines, print } = load();
    const at = Number(index);
    let sum = 0;
    for (const line of inputLines([path])) sum += Number(line.split(separator)[at]);
    print(sum);
  },
  "count by field"(path, separator) {
    const { field, inputLines, print } = load();
    const counts = new Map();
    for (const line of inputLines([path])) {
      const address = field(line, 0, separator);
      counts.set(address, (counts.get(address) ?? 0) + 1);
    }
    for (const [address, count] of counts) print(count, address);
  },
  "count by split"(path, separator) {
    const { inputLines, print } = load();
    const counts = new Map();
    for (const line of inputLines([path])) {
      const [address] = line.split(separator);
      counts.set(address, (counts.get(address) ?? 0) + 1);
    }
    for (const [address, count] of counts) print(count, address);
  },
  "select by field"(path, separator) {
    const { field, inputLines, print } = load();
    for (const line of inputLines([path])) {
      if (field(line, 8, separator) === "500") print(field(line, 0, separator), field(line, 6, separator));
    }
  },
  "select by split"(path, separator) {
    const { inputLines, print } = load();
    for (const line of inputLines([path])) {
      const fields = line.split(separator);
      if (fields[8] === "500") print(fields[0], fields[6]);
    }
  },
});
