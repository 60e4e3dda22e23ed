// What the visitor does becomes actions, which elements carry as JSON in their data attributes.

const TYPED = "input[type=text], textarea"
const TAP_PIXELS = 8 // a pointer that moved further was dragging
const offers = new Map() // files for the server to fetch, by token
let draft = null // the field that has been typed in since its value was last sent
let pressed = null // the event that began a click or a drag, while the pointer is down

const actionOf = (element, kind = "do") => JSON.parse(element.dataset[kind])

function withValue(field) {
  const listed = field.dataset.values && JSON.parse(field.dataset.values)[field.value]
  return [...actionOf(field), field.type == "checkbox" ? String(field.checked) : listed ?? field.value]
}

function commit(field) {
  if (field == draft) draft = null
  act(withValue(field), {field, fleeting: field.type == "range"})
}

// Whatever a click does, it sees the text that was typed before it.
function commitDraft() {
  if (draft) commit(draft)
}

function step(field, by) {
  const number = Number(field.value.replace(/[,\s]/g, ""))
  if (!Number.isSafeInteger(number + by) || number + by < 0) return
  field.value = number + by
  commit(field)
}

function copy(code) {
  getSelection().selectAllChildren(code)
  document.execCommand("copy") // the newer interface needs HTTPS, which a lab rarely has
}

function drag(event, phase) {
  const place = pressed?.target.closest("[data-drag]"), id = place?.dataset.figure
  if (!place || !viewOf(id)) return
  const action = [...actionOf(place, "drag"), phase, ...placeOf(event, id), ...placeOf(pressed, id)]
  act(action, {fleeting: phase == "move"})
}

const LISTENERS = {
  input({target}) {
    if (target.matches(TYPED)) {
      draft = target
      keepUnsent()
    } else if ("live" in target.dataset) commit(target)
  },
  change({target}) {
    if (target.dataset.upload && target.files.length) {
      const [file] = target.files, token = `file-${offers.size}`
      offers.set(token, file)
      act([...actionOf(target, "upload"), token, file.name, file.size])
      target.value = ""
    } else if (target.dataset.do && !target.matches(TYPED) && !("live" in target.dataset)) commit(target)
  },
  focusout({target}) {
    if (target == draft) commit(target)
  },
  keydown(event) {
    const {target, key} = event, by = {ArrowUp: 1, ArrowDown: -1}[key]
    if (key == "Enter" && target.matches("input[type=text]") && !event.isComposing) {
      commitDraft()
      if (target.dataset.enter && !event.repeat) act(actionOf(target, "enter"))
    } else if (by && target.matches(".stepper input")) {
      event.preventDefault()
      step(target, by)
    } else if (key.toLowerCase() == "z" && (event.ctrlKey || event.metaKey) && !draft) {
      event.preventDefault()
      act([event.shiftKey ? "redo" : "undo"])
    } else if (key == "Escape") {
      const open = target.closest("details.dropdown[open]")
      open?.querySelector("summary").focus()
      open?.removeAttribute("open")
    }
  },
  paste(event) {
    const text = event.clipboardData.getData("text/plain")
    if (event.target.dataset?.paste && /[\t\n]/.test(text.trim())) {
      event.preventDefault()
      draft = null
      act([...actionOf(event.target, "paste"), text])
    }
  },
  click(event) {
    const {target} = event, control = target.closest("button, a[data-do], [data-step]")
    for (const open of document.querySelectorAll("details.dropdown[open]")) open.open = open.contains(target)
    if (!control || control.ariaDisabled == "true") return
    if (control.href && (event.ctrlKey || event.metaKey || event.shiftKey)) return
    event.preventDefault()
    const {dataset} = control
    if (dataset.step) return step(control.parentNode.querySelector("input"), Number(dataset.step))
    commitDraft()
    // The second click of a pair may land on whatever the first one put there.
    if (event.detail > 1 && ("once" in dataset || LISTENERS.click.once)) return
    LISTENERS.click.once = "once" in dataset
    page.clicked = control
    if (dataset.do) act(actionOf(control))
    else if (dataset.save) savePicture(...actionOf(control, "save"))
    else if ("copy" in dataset) copy(control.nextElementSibling)
  },
  pointerdown(event) {
    pressed = event.isPrimary && !event.button ? {target: event.target, clientX: event.clientX, clientY: event.clientY} : null
    drag(event, "down")
  },
  pointermove: (event) => event.isPrimary && drag(event, "move"),
  pointerup(event) {
    const place = pressed?.target.closest("[data-tap]"), id = place?.dataset.figure
    const still = place && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < TAP_PIXELS
    if (still && viewOf(id)) act([...actionOf(place, "tap"), ...placeOf(event, id)])
    drag(event, "up")
    LISTENERS.pointercancel()
  },
  pointercancel() {
    pressed = null
    setTimeout(paint) // after the click
  },
}
