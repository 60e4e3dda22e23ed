// The page's end of the wire. It sends actions, and shows and keeps what the server answers.

const REPEATABLE = /^(set_|tick|rename|paste)/ // actions that a reload may safely send again
const byId = (id) => document.getElementById(id)
const page = {sent: 0, done: 0, kept: 0, regions: {}, unsaved: false, resting: false}
const unanswered = new Map() // the field that each action came from, by number
const unkept = new Map() // the actions whose outcome is not stored yet, by number
let post = null // sends a message, once the server has been greeted
let fleeting = null // the latest move of a drag, which waits for the answer to the one before
let pieces = []

function alarm(words, button) {
  byId("alarm").replaceChildren(words, ...(button ? [button] : []))
  byId("alarm").hidden = false
}

function act(action, {field, fleeting: passing} = {}) {
  const waiting = fleeting
  fleeting = null
  if (waiting && !(passing && waiting.field == field)) act(waiting.action, {field: waiting.field})
  if (passing && page.done < page.sent) return void (fleeting = {action, field})
  unanswered.set(++page.sent, field)
  unkept.set(page.sent, action)
  keepUnsent()
  document.body.ariaBusy = true
  if (page.resting) location.reload()
  else post?.({number: page.sent, do: action})
}

// What the stored record lacks is sent again after a reload.
function keepUnsent() {
  remember("unsent", [...unkept.values(), ...(draft ? [withValue(draft)] : [])].filter(([name]) => REPEATABLE.test(name)))
}

function isTheirs(field) {
  return field == draft || field == fleeting?.field || [...unanswered.values()].includes(field)
}

function paint() {
  // A button must not move away between the press and the release.
  if (pressed?.target.closest("button, a, label.tick, label.button, summary, [data-step]")) return
  const focused = document.activeElement, dialog = byId("dialog")
  for (const [id, html] of Object.entries(page.regions)) {
    const fresh = Object.assign(document.createElement("template"), {innerHTML: html})
    morph(byId(id), fresh.content, isTheirs)
    if (id == "dialog" && !html != !dialog.open) html ? dialog.showModal() : dialog.close()
  }
  page.regions = {}
  placeFigures()
  drawFrame()
  if (page.done == page.sent && page.clicked == focused) { // a button may name the field to go on in
    page.clicked = null
    if (focused.dataset.next) document.querySelector(focused.dataset.next).select()
  }
  if (!focused.isConnected) (dialog.open ? dialog : byId("main")).focus({preventScroll: true})
  measure()
}

function measure() {
  const room = [Math.floor(byId("view").clientWidth / 40) * 40, Math.floor(outerOrInnerHeight() / 60) * 60]
  const known = String(page.window)
  page.window = [...room, matchMedia("(pointer: coarse)").matches]
  if (known != String(page.window)) post?.({window: page.window})
}

// A phone's keyboard and address bar change the height, which must not redraw the figures.
function outerOrInnerHeight() {
  return matchMedia("(pointer: coarse)").matches ? outerHeight - 80 : innerHeight
}

function showAddress() {
  if (page.done < page.sent || !page.address) return
  const entry = {place: page.place, mark: page.mark}, old = history.state
  const moved = page.addressed && old?.place != entry.place
  page.addressed = true
  remember("address", Object.fromEntries(new URLSearchParams(page.address)))
  if (location.search == `?${page.address}` && old?.mark == entry.mark && old?.place == entry.place) return
  history[moved ? "pushState" : "replaceState"](entry, "", `?${page.address}`)
  if (moved) scrollTo(0, 0)
}

async function takePiece({purpose, name, data, first, last}) {
  if (first) pieces = []
  pieces.push(new Blob([fromBase64(data)]))
  if (last) {
    const blob = new Blob(pieces)
    pieces = []
    purpose == "save" ? saveFile(blob, name) : await keepThing(name, blob)
  }
  post({taken: true})
}

function receive(message) {
  const {regions, record, controls, piece, want, ...rest} = message
  Object.assign(page, rest)
  for (const number of unanswered.keys()) if (number <= page.done) unanswered.delete(number)
  for (const number of unkept.keys()) if (number <= page.kept) unkept.delete(number)
  if (record) remember("record", record)
  if (controls) {
    remember("controls", controls)
    document.documentElement.dataset.theme = controls.theme ?? "light"
  }
  if (piece) takePiece(piece)
  if (want) toBase64(offers.get(want.token).slice(want.start, want.end)).then((data) => post({piece: {...want, data}}))
  if (message.resting) {
    const resume = Object.assign(document.createElement("button"), {textContent: "Resume", onclick: () => location.reload()})
    alarm("The server put this idle tab to rest, to make room for others. Your work is kept. ", resume)
  }
  if ("kept" in message) keepUnsent()
  if (regions) {
    Object.assign(page.regions, regions)
    paint()
    requestAnimationFrame(() => setTimeout(() => post({painted: 1})))
  }
  if (fleeting && page.done == page.sent) act(fleeting.action, {field: fleeting.field, fleeting: true})
  document.body.ariaBusy = page.done < page.sent || page.unsaved
  showAddress()
}

// Bokeh's own reconnection fails on a page that holds arrays, or that is over five minutes old.
function reloadWhenAnswered() {
  if (page.lost) return
  page.lost = true
  alarm("The connection was lost. This page comes back by itself, with your work, when the server answers.")
  const file = document.querySelector("script[src*='static/']").src
  const look = () => fetch(file, {method: "HEAD", cache: "no-store"})
    .then((answer) => answer.ok ? location.reload() : setTimeout(look, 2000), () => setTimeout(look, 2000))
  setTimeout(look, 1000)
}

async function greet(model) {
  const record = recall("record"), address = recall("address")
  const keys = Object.fromEntries(new URLSearchParams(location.search))
  const looking = keptThings(record?.tokens ?? [])
  const things = record?.tokens?.length ? await looking : new Map()
  offers.set("kept", new Blob([...things.values()]))
  const sizes = [...things].map(([token, blob]) => [token, blob.size])
  // Until the document is idle, Bokeh would miss the figures that the answer brings.
  while (!Bokeh.documents[0]?.is_idle) await new Promise((resolve) => setTimeout(resolve, 5))
  measure()
  const unsent = JSON.stringify(keys) == JSON.stringify(address) ? recall("unsent") ?? [] : []
  const url = location.origin + location.pathname, mark = history.state?.mark
  post = (message) => page.lost || model.send_msg(JSON.stringify(message))
  post({hello: {url, keys, address, mark, record, sizes, controls: recall("controls")}, window: page.window})
  unsent.forEach((action) => act(action))
}

export function render({model}) {
  if (page.started) return
  page.started = true
  model.on("msg:custom", (text) => receive(JSON.parse(text)))
  for (const [kind, listener] of Object.entries(LISTENERS)) addEventListener(kind, listener, true)
  addEventListener("popstate", () => {
    page.addressed = false
    act(["visit", ...new URLSearchParams(location.search)].flat())
  })
  addEventListener("resize", () => {
    clearTimeout(page.resizing)
    page.resizing = setTimeout(measure, 200)
  })
  addEventListener("pageshow", (event) => event.persisted && location.reload())
  addEventListener("beforeunload", (event) => page.unsaved && !page.lost && event.preventDefault())
  addEventListener("designlab-lost", reloadWhenAnswered)
  byId("dialog").addEventListener("cancel", () => act(["clear_controls", "export:"]))
  new MutationObserver(placeFigures).observe(document.body, {childList: true})
  setInterval(() => keptThings(recall("record")?.tokens ?? []), 36e5)
  greet(model)
}
