// Singly linked lists. Where C takes `t_list **`, these take the head and return the new head.

export interface ListNode<T> {
  content: T;
  next: ListNode<T> | null;
}

/** A list is its first node; the empty list is `null`. */
export type List<T> = ListNode<T> | null;

function nodesOf<T>(head: List<T>): ListNode<T>[] {
  const nodes: ListNode<T>[] = [];
  for (let node = head; node !== null; node = node.next) nodes.push(node);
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
  node.next = head;
  return node;
}

/** Puts `node`, with any that follow it, last. Returns the head. */
export function lstaddBack<T>(head: List<T>, node: ListNode<T>): ListNode<T> {
  const last = lstlast(head);
  if (last !== null) last.next = node;
  return head ?? node;
}

/** The number of nodes. */
export function lstsize<T>(head: List<T>): number {
  let size = 0;
  for (let node = head; node !== null; node = node.next) size++;
  return size;
}

/** The last node, or `null`. */
export function lstlast<T>(head: List<T>): List<T> {
  let node = head;
  while (node?.next) node = node.next;
  return node;
}

/** Calls `del` on one node's content. The nodes after it are left alone. */
export function lstdelone<T>(node: List<T>, del?: (content: T) => void): void {
  if (node !== null) del?.(node.content);
}

/** Calls `del` on every content, unlinks every node, and returns the empty list. */
export function lstclear<T>(head: List<T>, del?: (content: T) => void): null {
  for (const node of nodesOf(head)) {
    lstdelone(node, del);
    node.next = null;
  }
  return null;
}

/** Calls `f` on every content, in order. */
export function lstiter<T>(head: List<T>, f: (content: T) => void): void {
  for (let node = head; node !== null; node = node.next) f(node.content);
}

/** A new list of what `f` returns. If `f` throws, `del` is called on what it had made. */
export function lstmap<T, U>(head: List<T>, f: (content: T) => U, del?: (content: U) => void): List<U> {
  const made: ListNode<U>[] = [];
  try {
    lstiter(head, (content) => made.push(lstnew(f(content))));
  } catch (error) {
    lstclear(link(made), del);
    throw error;
  }
  return link(made);
}

/** Removes each node for which `cmp(content, ref)` is 0, as `strcmp` says "equal". Returns the head. */
export function lstremoveIf<T, R>(head: List<T>, ref: R, cmp: (content: T, ref: R) => number): List<T> {
  return link(nodesOf(head).filter((node) => Number(cmp(node.content, ref)) !== 0));
}

/** Sorts by relinking, stably, in O(n log n). `inOrder(a, b)` may be `a <= b` or `a < b`. Returns the head. */
export function sortList<T>(head: List<T>, inOrder: (a: T, b: T) => unknown): List<T> {
  const rank = (a: ListNode<T>, b: ListNode<T>): number => (inOrder(a.content, b.content) ? 1 : 0);
  return link(nodesOf(head).sort((a, b) => rank(b, a) - rank(a, b)));
}
