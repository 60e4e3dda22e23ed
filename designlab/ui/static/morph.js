// Bring an element's children up to date with new HTML. Elements that stay keep their focus.

const FIELDS = "input, select, textarea"
const THE_BROWSERS = ["open", "width", "height"] // attributes that the server never sets

function signature(node) {
  if (node.nodeType != Node.ELEMENT_NODE) return node.nodeName
  return `${node.nodeName} ${node.dataset.key ?? node.classList[0] ?? ""}`
}

// `isTheirs` says whether a field holds something that the server has not seen yet.
function morph(old, fresh, isTheirs) {
  const spare = new Map()
  for (const child of old.childNodes) {
    const key = signature(child)
    spare.has(key) ? spare.get(key).push(child) : spare.set(key, [child])
  }
  const pairs = Array.from(fresh.childNodes, (child) => [spare.get(signature(child))?.shift(), child])
  for (const left of spare.values()) left.forEach((child) => child.remove())
  let next = old.firstChild
  for (const [kept, child] of pairs) {
    if (kept && kept == next) next = next.nextSibling
    else old.insertBefore(kept ?? child, next)
    if (kept) update(kept, child, isTheirs)
  }
}

function update(old, fresh, isTheirs) {
  if (old.nodeType != Node.ELEMENT_NODE) {
    if (old.nodeValue != fresh.nodeValue) old.nodeValue = fresh.nodeValue
    return
  }
  const isField = old.matches(FIELDS) && old.type != "file"
  const {value, checked} = isField && isTheirs(old) ? old : fresh
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && !THE_BROWSERS.includes(name)) old.removeAttribute(name)
  }
  for (const {name, value} of fresh.attributes) {
    if (old.getAttribute(name) != value) old.setAttribute(name, value)
  }
  if (!old.dataset.figure) morph(old, fresh, isTheirs)
  if (isField && old.value != value) old.value = value
  if (isField && old.type == "checkbox") old.checked = checked
}
