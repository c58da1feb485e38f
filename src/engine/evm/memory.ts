import type { Word } from "./stack";

const INITIAL_SIZE = 8192;
/** A larger buffer is dropped when its frame ends. */
const LARGEST_KEPT = 1 << 20;

const padded = new Uint8Array(32);
const paddedView = new DataView(padded.buffer);

function readWord(view: DataView, offset: number): Word {
  const last = offset + 24;
  let at = offset;
  while (at < last && (view.getInt32(at) | view.getInt32(at + 4)) === 0) at += 8;
  if (at === last && view.getInt32(last) === 0 && view.getInt32(last + 4) >= 0)
    return view.getInt32(last + 4);
  let value = view.getBigUint64(at);
  while (at < last) value = (value << 64n) | view.getBigUint64((at += 8));
  return value;
}

/** The number in `size` bytes of code or calldata, which go on with zeros past their end. */
export function wordAt(bytes: Uint8Array, offset: number, size: number): Word {
  for (let at = 0, from = offset + size - 32; at < 32; at++, from++)
    padded[at] = from >= offset && from < bytes.length ? bytes[from]! : 0;
  return readWord(paddedView, 0);
}

/** A frame's memory, which later frames use again. `extend`, `read` and `write` serve ethereumjs. */
export class Memory {
  private bytes = new Uint8Array(INITIAL_SIZE);
  private view = new DataView(this.bytes.buffer);
  /** Every byte from here on is zero. */
  private used = 0;

  extend(offset: number, size: number): void {
    if (size === 0 || offset + size <= this.used) return;
    this.used = offset + size;
    if (this.used <= this.bytes.length) return;
    const old = this.bytes;
    this.allocate(Math.max(2 * old.length, this.used + INITIAL_SIZE));
    this.bytes.set(old);
  }

  /** Always a copy: a view would show what later frames write. */
  read(offset: number, size: number): Uint8Array {
    this.extend(offset, size);
    return size === 0 ? new Uint8Array(0) : this.bytes.slice(offset, offset + size);
  }

  write(offset: number, size: number, value: Uint8Array): void {
    this.extend(offset, size);
    if (size > 0) this.bytes.set(value, offset);
  }

  /** Writes `size` bytes of `source`, which goes on with zeros past its end. */
  copy(offset: number, source: Uint8Array, from: number, size: number): void {
    if (size === 0) return;
    this.extend(offset, size);
    const part = source.subarray(from, from + size);
    this.bytes.set(part, offset);
    if (part.length < size) this.bytes.fill(0, offset + part.length, offset + size);
  }

  load(offset: number): Word {
    this.extend(offset, 32);
    return readWord(this.view, offset);
  }

  store(offset: number, word: Word): void {
    this.extend(offset, 32);
    const { view } = this;
    let at = offset + 24;
    if (typeof word === "number") {
      view.setInt32(at, 0);
      view.setInt32(at + 4, word);
    } else {
      view.setBigUint64(at, word);
      for (let rest = word; rest > 0xffffffffffffffffn;)
        view.setBigUint64((at -= 8), (rest >>= 64n));
    }
    while (at > offset) view.setInt32((at -= 4), 0);
  }

  clear(): void {
    if (this.bytes.length > LARGEST_KEPT) this.allocate(INITIAL_SIZE);
    else this.bytes.fill(0, 0, this.used);
    this.used = 0;
  }

  private allocate(size: number): void {
    this.bytes = new Uint8Array(size);
    this.view = new DataView(this.bytes.buffer);
  }
}
