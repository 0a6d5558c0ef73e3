// Texts that are too long for localStorage, kept in IndexedDB under random keys.

const STORE = "texts";

function result<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function store(mode: IDBTransactionMode): Promise<IDBObjectStore> {
  const opening = indexedDB.open("bs2lab", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
  return (await result(opening)).transaction(STORE, mode).objectStore(STORE);
}

export async function longTextKeys(): Promise<string[]> {
  return (await result((await store("readonly")).getAllKeys())).map(String);
}

export async function readLongText(key: string): Promise<string> {
  return result((await store("readonly")).get(key));
}

export async function deleteLongText(key: string): Promise<void> {
  await result((await store("readwrite")).delete(key));
}

/** It ends only when the text is stored for good. */
export async function writeLongText(key: string, text: string): Promise<void> {
  const texts = await store("readwrite");
  texts.put(text, key);
  await new Promise((resolve, reject) => {
    texts.transaction.oncomplete = resolve;
    texts.transaction.onabort = reject;
  });
}
