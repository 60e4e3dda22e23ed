// The tab's work. The record is in its session storage. The designs and files that the record
// names can be large, so they are in IndexedDB, which all tabs share and which outlasts them.

const UNUSED_DAYS = 7 // after which a design or file is deleted

function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(`designlab.${name}`))
  } catch {
    return null
  }
}

function remember(name, value) {
  try {
    sessionStorage.setItem(`designlab.${name}`, JSON.stringify(value))
  } catch {
    cannotKeep()
  }
}

function cannotKeep() {
  alarm("This browser cannot keep your work through a reload. Export a study file to keep it.")
}

let database

// Run `use` on the stores of things and of when each was last used, and wait for it to be saved.
async function withStores(use) {
  database ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("designlab", 1)
    request.onupgradeneeded = () => ["things", "used"].map((s) => request.result.createObjectStore(s))
    request.onsuccess = () => resolve(request.result)
    request.onerror = reject
  })
  const transaction = (await database).transaction(["things", "used"], "readwrite")
  use(transaction.objectStore("things"), transaction.objectStore("used"))
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve
    transaction.onabort = reject
  })
}

function keepThing(token, blob) {
  return withStores((things, used) => {
    things.put(blob, token)
    used.put(Date.now(), token)
  }).catch(cannotKeep)
}

// Those of the things that are still there. Looking at one counts as a use.
async function keptThings(tokens) {
  const found = new Map()
  await withStores((things, used) => {
    for (const token of tokens) {
      used.put(Date.now(), token)
      things.get(token).onsuccess = ({target}) => target.result && found.set(token, target.result)
    }
    used.openCursor().onsuccess = ({target: {result: entry}}) => {
      if (entry?.value < Date.now() - UNUSED_DAYS * 864e5) {
        things.delete(entry.key)
        entry.delete()
      }
      entry?.continue()
    }
  }).catch(() => {})
  return found
}

function saveFile(blob, name) {
  const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(blob), download: name})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

function toBase64(blob) {
  return new Promise((resolve) => {
    const reader = new FileReader()
    reader.onloadend = () => resolve(reader.result?.split(",").at(-1) ?? "")
    reader.readAsDataURL(blob)
  })
}

function fromBase64(data) {
  const text = atob(data), bytes = new Uint8Array(text.length)
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
  return bytes
}
