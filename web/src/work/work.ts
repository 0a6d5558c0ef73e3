// A project: the files that one command line would use. Links and the browser's storage hold these.

/** The newest format of links and of kept work. Every earlier one must stay readable. */
export const FORMAT = 1;
/** Stands for a file's name, where the program is taken out of a document. */
export const LISTING = "(listing)";

const ENCODINGS = ["utf-8", "latin-1", "bytes"] as const;
const SOURCE = /\.(bs[12exp]|bp[ex]|bas)$/i;
const BAD_NAME = /(^|\/)\.{0,2}(\/|$)|[\\\0]/;
const MOST_FILES = 200;

export interface WorkFile {
  name: string;
  text: string;
  /** A file of "bytes" is not edited, and its text has a character for each byte. */
  encoding: (typeof ENCODINGS)[number];
}

export interface Contents {
  /** The rig or the source that runs. */
  target: string;
  files: WorkFile[];
  /** The file that routines are picked from. */
  document?: string | undefined;
}

export type Place = [file: string, line: number];

/** What `bs2 web FILE` last saw of a file on disk. */
export interface OnDisk {
  name: string;
  text: string;
  revision: string;
}

export interface Work extends Contents {
  id: string;
  breakpoints: Place[];
  /** An example that nobody has changed, which need not be kept once it is closed. */
  isPristine: boolean;
  onDisk?: OnDisk[] | undefined;
}

export function newWork({ target, files, document }: Contents, isPristine = false): Work {
  return { id: newId(), target, files, document, breakpoints: [], isPristine };
}

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

export function isSource(file: WorkFile): boolean {
  return SOURCE.test(file.name) || (/\.txt$/i.test(file.name) && file.encoding !== "bytes");
}

export function isToml(file: WorkFile): boolean {
  return /\.toml$/i.test(file.name);
}

export function isArena(file: WorkFile): boolean {
  return isToml(file) && /^\s*size\s*=/m.test(file.text);
}

export function fileOf(work: Contents, name: string | undefined): WorkFile | undefined {
  return work.files.find((file) => file.name === name);
}

export function withFiles(files: WorkFile[], added: WorkFile[]): WorkFile[] {
  return [...new Map([...files, ...added].map((file) => [file.name, file])).values()];
}

export function isSame(one: Contents, other: Contents): boolean {
  const isShared = ({ name, text, encoding }: WorkFile) => {
    const twin = fileOf(other, name);
    return twin?.text === text && twin.encoding === encoding;
  };
  return (
    one.target === other.target &&
    one.files.length === other.files.length &&
    one.files.every(isShared)
  );
}

/** Takes from a stranger's JSON only what a project may hold. */
export function contentsOf(value: unknown): Contents {
  const { target, files, document } = Object(value) as Record<string, unknown>;
  if (!Array.isArray(files) || files.length > MOST_FILES) throw new Error("it lists no files");
  const contents = { target: String(target), files: withFiles([], files.map(checkedFile)) };
  if (!fileOf(contents, contents.target)) throw new Error("its program is missing");
  return { ...contents, document: fileOf(contents, String(document))?.name };
}

function checkedFile(value: unknown): WorkFile {
  const { name, text, encoding: named } = Object(value) as Record<string, unknown>;
  const encoding = ENCODINGS.find((each) => each === named);
  if (typeof name !== "string" || typeof text !== "string" || !encoding) {
    throw new Error("one of its files is incomplete");
  }
  if (BAD_NAME.test(name) || name.length > 255) throw new Error("a file's name is not allowed");
  return { name, text, encoding };
}
