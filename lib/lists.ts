// Singly linked lists. Where C takes `t_list **`, these take the head and return the new head.
import { checkFunction, checkVerdict, outOfRange, wrongType } from "./checks.js";

export interface ListNode<T> {
  content: T;
  next: ListNode<T> | null;
}

/** A list is its first node; the empty list is `null`. */
export type List<T> = ListNode<T> | null;

function isNode(value: unknown): boolean {
  return typeof value === "object" && value !== null && "content" in value && "next" in value;
}

function checkLink<T>(name: string, link: List<T>): void {
  if (link !== null && !isNode(link)) throw wrongType(name, "a node from lstnew, or null", link);
}

function checkDel(del: unknown): void {
  if (del !== undefined && del !== null) checkFunction("del", del);
}

function alreadyLinked(): RangeError {
  return new RangeError("node must be new to the list; got one that is in it, which would make a loop");
}

/** Checks every link, shows each node to `visit`, and returns the last. */
function walk<T>(name: string, head: List<T>, visit?: (node: ListNode<T>) => void): List<T> {
  checkLink(name, head);
  let last: List<T> = null;
  // Brent's method: a loop leads back to a marker that is moved up at each power of two.
  let marker: List<T> = null;
  for (let node = head, count = 1; node !== null; node = node.next, count++) {
    if (!isNode(node)) throw wrongType(name, "a list in which each next is a node or null", node);
    if (node === marker) throw new RangeError(`${name} must be a list that ends; got one with a loop`);
    if ((count & (count - 1)) === 0) marker = node;
    visit?.(node);
    last = node;
  }
  return last;
}

function nodesOf<T>(head: List<T>): ListNode<T>[] {
  const nodes: ListNode<T>[] = [];
  walk("head", head, (node) => nodes.push(node));
  return nodes;
}

function link<T>(nodes: ListNode<T>[]): List<T> {
  return nodes.reduceRight<List<T>>(lstaddFront, null);
}

/** A list of one node. */
export function lstnew<T>(content: T): ListNode<T> {
  return { content, next: null };
}

/** Puts `node` first, and returns it. */
export function lstaddFront<T>(head: List<T>, node: ListNode<T>): ListNode<T> {
  checkLink("head", head);
  if (!isNode(node)) throw wrongType("node", "a node from lstnew", node);
  // Looking further would cost this call its constant time. The next walk reports a longer loop.
  if (node === head) throw alreadyLinked();
  node.next = head;
  return node;
}

/** Puts `node`, with any that follow it, last. Returns the head. */
export function lstaddBack<T>(head: List<T>, node: ListNode<T>): ListNode<T> {
  const last = lstlast(head);
  const lastAdded = walk("node", node);
  if (last === null) return node;
  // Two lists that share any node share their last.
  if (last === lastAdded) throw alreadyLinked();
  last.next = node;
  return head as ListNode<T>;
}

/** The number of nodes. */
export function lstsize<T>(head: List<T>): number {
  let size = 0;
  walk("head", head, () => size++);
  return size;
}

/** The last node, or `null`. */
export function lstlast<T>(head: List<T>): List<T> {
  return walk("head", head);
}

/** Calls `del` on one node's content. The nodes after it are left alone. */
export function lstdelone<T>(node: List<T>, del?: (content: T) => void): void {
  checkLink("node", node);
  checkDel(del);
  if (node !== null) del?.(node.content);
}

/** Calls `del` on every content, unlinks every node, and returns the empty list. */
export function lstclear<T>(head: List<T>, del?: (content: T) => void): null {
  checkDel(del);
  for (const node of nodesOf(head)) {
    del?.(node.content);
    node.next = null;
  }
  return null;
}

/** Calls `f` on every content, in order. */
export function lstiter<T>(head: List<T>, f: (content: T) => void): void {
  walk("head", head);
  checkFunction("f", f);
  for (let node = head; node !== null; node = node.next) f(node.content);
}

/** A new list of what `f` returns. If `f` throws, `del` is called on what it had made. */
export function lstmap<T, U>(head: List<T>, f: (content: T) => U, del?: (content: U) => void): List<U> {
  checkFunction("f", f);
  checkDel(del);
  const made: ListNode<U>[] = [];
  try {
    lstiter(head, (content) => made.push(lstnew(f(content))));
  } catch (error) {
    lstclear(link(made), del);
    throw error;
  }
  return link(made);
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

/** Removes each node for which `cmp(content, ref)` is 0, as `strcmp` says "equal". Returns the head. */
export function lstremoveIf<T, R>(head: List<T>, ref: R, cmp: (content: T, ref: R) => number): List<T> {
  checkFunction("cmp", cmp);
  const stays = ({ content }: ListNode<T>): boolean => {
    const result = cmp(content, ref);
    // `true` could mean "equal" or, as in C, "different".
    if (!isNumeric(result)) throw wrongType("the result of cmp", "a number, 0 for a node to remove", result);
    return Number(result) !== 0;
  };
  return link(nodesOf(head).filter(stays));
}

/** Sorts by relinking, stably, in O(n log n). `inOrder(a, b)` may be `a <= b`, `a < b` or `a - b`. Returns the head. */
export function sortList<T>(head: List<T>, inOrder: (a: T, b: T) => unknown): List<T> {
  checkFunction("inOrder", inOrder);
  const ask = (a: T, b: T): unknown => {
    const answer = checkVerdict("the result of inOrder", inOrder(a, b));
    // NaN is what `a - b` makes of words. Between equal values, such as two infinities, it is a tie.
    if (!Number.isNaN(answer) || Object.is(a, b)) return answer;
    throw outOfRange("the result of inOrder", "true, false or a number with a sign", answer);
  };
  const compare = ({ content: a }: ListNode<T>, { content: b }: ListNode<T>): number => {
    const backward = ask(b, a);
    const forward = ask(a, b);
    // Only a comparator answers with opposite signs; C's predicates answer 1 or 0.
    const isComparator = isNumeric(forward) && isNumeric(backward) && Math.sign(Number(forward)) * Number(backward) < 0;
    return isComparator ? Number(forward) : (backward ? 1 : 0) - (forward ? 1 : 0);
  };
  return link(nodesOf(head).sort(compare));
}
