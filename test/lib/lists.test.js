import { expect } from "chai";
import * as ft from "get-next-line/libft";

const listOf = (items) => items.reduceRight((head, item) => ft.lstaddFront(head, ft.lstnew(item)), null);

function itemsOf(head) {
  const items = [];
  ft.lstiter(head, (item) => items.push(item));
  return items;
}

describe("lists", () => {
  it("grow at either end", () => {
    const head = ft.lstaddBack(ft.lstaddFront(ft.lstaddBack(null, ft.lstnew(2)), ft.lstnew(1)), listOf([3, 4]));
    expect([itemsOf(head), ft.lstsize(head), ft.lstlast(head)]).to.eql([[1, 2, 3, 4], 4, { content: 4, next: null }]);
    expect([ft.lstsize(null), ft.lstlast(null), ft.sortList(null, () => true)]).to.eql([0, null, null]);
  });

  it("call del on one node, or on all", () => {
    const deleted = [];
    const head = listOf([1, 2]);
    for (const node of [head, null]) ft.lstdelone(node, (item) => deleted.push(item));
    expect(ft.lstclear(head, (item) => deleted.push(item))).to.equal(null);
    expect(deleted).to.eql([1, 1, 2]);
  });

  it("call del on what lstmap had made when f throws", () => {
    const deleted = [];
    expect(() => ft.lstmap(listOf(["1", "2", "{"]), JSON.parse, (item) => deleted.push(item))).to.throw(SyntaxError);
    expect(deleted).to.eql([1, 2]);
  });

  it("remove what compares as 0, first and last nodes too", () => {
    expect(itemsOf(ft.lstremoveIf(listOf([..."aabaca"]), "a", ft.strcmp))).to.eql(["b", "c"]);
  });

  it("sort stably, by <= or by <", () => {
    for (const inOrder of [(a, b) => a[0] <= b[0], (a, b) => a[0] < b[0]]) {
      expect(itemsOf(ft.sortList(listOf(["b1", "a1", "b2", "a2"]), inOrder))).to.eql(["a1", "a2", "b1", "b2"]);
    }
  });

  it("sort, map and filter a million nodes", () => {
    const shuffled = listOf(Array.from({ length: 1e6 }, (_, index) => (index * 500_001) % 1e6));
    const mapped = ft.lstmap(
      ft.sortList(shuffled, (a, b) => a <= b),
      (item) => item + 1,
    );
    const odd = itemsOf(ft.lstremoveIf(mapped, 2, (item, divisor) => item % divisor));
    expect(odd).to.have.length(500_000);
    expect(odd.findIndex((item, index) => item !== 2 * index + 1)).to.equal(-1);
  });
});
