import { expect } from "chai";
import * as ft from "get-next-line/libft";
import { table } from "../support/calls.js";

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

  it("sort stably by C's 1 or 0, and by a comparator", () => {
    const conventions = [
      (a, b) => (a[0] <= b[0] ? 1 : 0),
      (a, b) => (a[0] <= b[0] ? -1 : 0),
      (a, b) => a[0].localeCompare(b[0]),
      (a, b) => (a[0] > b[0] ? 1 : -1),
      (a, b) => BigInt(ft.strncmp(a, b, 1)),
    ];
    for (const inOrder of conventions) {
      expect(itemsOf(ft.sortList(listOf(["b2", "a2", "b1", "a1"]), inOrder))).to.eql(["a2", "a1", "b2", "b1"]);
    }
  });

  table([
    [() => itemsOf(ft.sortList(listOf([3, 1, 2]), (a, b) => a - b)), [1, 2, 3]],
    [() => itemsOf(ft.sortList(listOf([0.3, 0.1, 0.2]), (a, b) => b - a)), [0.3, 0.2, 0.1]],
    [() => itemsOf(ft.sortList(listOf([Infinity, Infinity, 1]), (a, b) => a - b)), [1, Infinity, Infinity]],
    [() => itemsOf(ft.lstaddBack(listOf([1]), null)), [1]],
    [() => ft.lstclear(listOf([1]), null), null],
  ]);

  it("stay as they were when a callback's answer is refused", () => {
    const head = listOf([..."cab"]);
    expect(() => ft.lstremoveIf(head, "a", (a, b) => a === b)).to.throw(TypeError, /^the result of cmp .*got false$/);
    expect(() => ft.lstremoveIf(head, "a", () => {})).to.throw(TypeError, /^the result of cmp .*got undefined$/);
    expect(() => ft.sortList(head, (a, b) => a - b)).to.throw(RangeError, /^the result of inOrder .*got NaN$/);
    expect(() => ft.sortList(head, async (a, b) => a < b)).to.throw(TypeError, /^the result of inOrder .*a Promise$/);
    expect(itemsOf(head)).to.eql([..."cab"]);
  });

  it("refuse to take in a node that they hold", () => {
    const head = listOf([1, 2, 3]);
    for (const node of [head, head.next, head.next.next, { content: 0, next: head.next }]) {
      expect(() => ft.lstaddBack(head, node)).to.throw(RangeError, /^node must be new/);
    }
    expect(() => ft.lstaddFront(head, head)).to.throw(RangeError, /^node must be new/);
    expect(itemsOf(head)).to.eql([1, 2, 3]);
  });

  it("report a loop of any shape, before any callback runs", () => {
    const never = () => expect.fail("a callback ran");
    const walks = [
      ...[ft.lstsize, ft.lstlast, ft.lstclear, ft.lstiter, ft.lstmap, ft.sortList].map((f) => (head) => f(head, never)),
      (head) => ft.lstremoveIf(head, 0, never),
      (head) => ft.lstaddBack(head, ft.lstnew(0)),
      (node) => ft.lstaddBack(null, node),
    ];
    for (let size = 1; size < 20; size++) {
      for (let back = 0; back < size; back++) {
        const nodes = Array.from({ length: size }, ft.lstnew);
        const head = nodes.reduceRight(ft.lstaddFront, null);
        nodes.at(-1).next = nodes[back];
        for (const walk of walks)
          expect(() => walk(head)).to.throw(RangeError, /^(head|node) must be a list that ends/);
      }
    }
  });

  it("report a link that is not a node", () => {
    expect(() => ft.lstsize({ content: 1, next: 2 })).to.throw(TypeError, /^head must be a list in which .*got 2$/);
  });

  it("iterate over nodes that the callback adds", () => {
    const head = listOf([1]);
    ft.lstiter(head, (item) => item < 3 && ft.lstaddBack(head, ft.lstnew(item + 1)));
    expect(itemsOf(head)).to.eql([1, 2, 3]);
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
