// A project: the files that one command line would use. Links and the browser's storage hold these.

/** The newest format of links. Every earlier one must stay readable. */
export const FORMAT = 1;
/** Stands for a file's name, where the program is taken out of a document. */
export const LISTING = "(listing)";

const ENCODINGS = ["utf-8", "latin-1", "bytes"] as const;
const NOT_SOURCE = /\.(toml|csv|tsv)$/i;
const LONGEST_EDITED = 300_000; // characters; a longer table is only fed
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
  /** What the person calls it. Without one, it goes by its target. */
  name?: string | undefined;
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
  return file.encoding !== "bytes" && !NOT_SOURCE.test(file.name);
}

export function isEdited(file: WorkFile): boolean {
  return isSource(file) || (file.encoding !== "bytes" && file.text.length <= LONGEST_EDITED);
}

export function nameOf(work: Work): string {
  return work.name || work.target;
}

export function isAllowed(name: string): boolean {
  return !BAD_NAME.test(name) && name.length <= 255;
}

/** `p.bs2`, or else `p-2.bs2` and so on. */
export function freeName(name: string, taken: string[]): string {
  const [, stem, suffix] = name.match(/^(.*?)(?:-\d+)?(\.\w+)?$/s) ?? [];
  let free = name;
  for (let number = 2; taken.includes(free); number++) free = `${stem}-${number}${suffix ?? ""}`;
  return free;
}

/** The changes that give a file another name, also where a rig or a $STAMP directive names it. */
export function renaming(work: Work, from: string, to: string): Partial<Work> {
  const moved = (name: string) => (name === from ? to : name);
  const mention = new RegExp(`(?<=["',]\\s*)${from.replace(/\W/g, "\\$&")}(?=\\s*["':,}])`, "g");
  const follow = (text: string) => text.replace(mention, () => to);
  const files = work.files.map((file) => {
    const own = isSource(file) ? file.text.replace(/^\s*'\s*(\{|rig:).*/gim, follow) : file.text;
    return { ...file, name: moved(file.name), text: isToml(file) ? follow(file.text) : own };
  });
  const breakpoints = work.breakpoints.map(([name, line]): Place => [moved(name), line]);
  const document = work.document && moved(work.document);
  return { files, breakpoints, document, target: moved(work.target) };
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
  if (!isAllowed(name)) throw new Error("a file's name is not allowed");
  return { name, text, encoding };
}
