import { use } from "./typed";

test("every entry works", async () => {
  expect(await use()).toBe("a b c D e -1 null e3b0c442");
});
