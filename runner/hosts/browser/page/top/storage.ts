// Empties what an origin keeps apart from its documents. The server sees to the cookies, some of which no script can reach.

function deleteDatabase(name: string): Promise<unknown> {
  return new Promise((resolve) =>
    Object.assign(indexedDB.deleteDatabase(name), { onsuccess: resolve, onerror: resolve }),
  );
}

async function clearDatabases(): Promise<unknown> {
  return Promise.all((await indexedDB.databases()).map(({ name = '' }) => deleteDatabase(name)));
}

async function clearCaches(): Promise<unknown> {
  return Promise.all((await caches.keys()).map((name) => caches.delete(name)));
}

async function clearServiceWorkers(): Promise<unknown> {
  return Promise.all((await navigator.serviceWorker.getRegistrations()).map((each) => each.unregister()));
}

async function clearFiles(): Promise<void> {
  const folder = await navigator.storage.getDirectory();
  for await (const name of folder.keys()) await folder.removeEntry(name, { recursive: true });
}

/** A kind of storage that a browser has turned off has nothing to clear. */
export async function clearStorage(): Promise<void> {
  localStorage.clear();
  sessionStorage.clear();
  await Promise.allSettled([clearDatabases(), clearCaches(), clearServiceWorkers(), clearFiles()]);
}
