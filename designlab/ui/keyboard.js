// What the widgets lack for someone who has only a keyboard. They live in shadow roots, so the
// listeners are the document's, and look at each event's path.
const NUMBER_FIELD = "[inputmode=decimal] > input"

function focused() {
  let element = document.activeElement
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement
  return element == document.body ? null : element
}

// Try an action until it says that it is done, for a second at most.
function soon(action, tries = 30) {
  setTimeout(() => action() || !tries || soon(action, tries - 1), 30)
}

function listen(type, handle) {
  document.addEventListener(type, (event) => {
    const target = event.composedPath()[0]
    if (target.matches) handle(event, target)
  }, true)
}

// A menu opens by key as well as by click, and on its present choice.
listen("keydown", (event, menu) => {
  if (menu.matches(".MuiSelect-select") && ["Enter", " ", "ArrowDown", "ArrowUp"].includes(event.key)) {
    event.preventDefault()
    menu.click()
  }
})
listen("click", (event, target) => {
  const menu = target.closest(".MuiSelect-select")
  if (menu) soon(() => {
    const list = focused()?.closest("[role=listbox]")
    const choices = [...list?.querySelectorAll("li.MuiMenuItem-root") ?? []]
    choices.find((choice) => choice.textContent == menu.textContent)?.focus()
    return list
  })
})

// A number field ignores what it cannot read, and takes no typing after Enter until refocused.
listen("keydown", (event, field) => {
  if (!field.matches(NUMBER_FIELD)) return
  const unreadable = event.key == "Enter" && !/^-?\d*$/.test(field.value)
  field.setCustomValidity(unreadable ? "Type a whole number, in digits alone." : "")
  if (unreadable) {
    event.stopPropagation()
    field.reportValidity()
  } else if (event.key == "Enter") {
    setTimeout(() => { if (focused() == field) { field.blur(); field.focus() } }, 30)
  }
})
listen("keyup", (event, target) => {
  const step = {start: "Decrease", end: "Increase"}
  if (!target.matches("[inputmode=decimal] button")) return
  target.ariaLabel = step[target.closest(".MuiInputAdornment-positionStart") ? "start" : "end"]
})

// When a dialog or menu closes, or a button is redrawn, the focus goes back to where it was.
let trail = []
listen("keydown", (event, target) => {
  if (target != document.body) trail = [target, ...trail.filter((t) => t != target && t.isConnected)]
  if (!["Enter", " ", "Escape"].includes(event.key) || target.closest(".tabulator")) return
  soon(() => {
    if (!focused()) trail.find((t) => t.isConnected && t.checkVisibility())?.focus()
  })
})
listen("pointerdown", () => { trail = [] })

// In a table, Tab steps through the cells and out at either end, Enter closes or opens a cell, and
// Escape leaves at once.
function leave(table, backwards) {
  const door = Object.assign(document.createElement("span"), {tabIndex: 0})
  backwards ? table.before(door) : table.after(door)
  door.focus({preventScroll: true})
  door.addEventListener("blur", () => {
    door.tabIndex = -1
    setTimeout(() => door.remove())
  })
}

// Losing the focus is not enough for a list: it forgets its marked item, or stays open if it is new.
function closeEditor(input) {
  for (const key of ["Enter", "Escape"]) {
    if (input.isConnected) input.dispatchEvent(new KeyboardEvent("keydown", {key}))
  }
}

listen("keydown", (event, target) => {
  const table = target.closest(".tabulator")
  const stops = [...table?.querySelectorAll(TABLE_STOPS) ?? []].filter((s) => s.checkVisibility())
  const here = stops.findIndex((stop) => stop.contains(target))
  if (here < 0) return
  const cell = stops[here].matches(".tabulator-cell") && stops[here]
  if (event.key == "Escape" && cell) {
    tablePlace = null
    setTimeout(() => leave(table, false))
  }
  if (event.key == "Enter" && cell) {
    const view = tableViews().find((view) => view.shadow_el == cell.getRootNode())
    event.stopPropagation()
    target == cell ? cell.blur() : closeEditor(target)
    enter(view, cell, target == cell)
  }
  if (event.key != "Tab") return
  event.stopPropagation()
  const next = stops[here + (event.shiftKey ? -1 : 1)]
  if (cell) closeEditor(target)
  if (!next) return void (cell || event.shiftKey ? leave(table, event.shiftKey) : null)
  event.preventDefault()
  next.focus()
})

// A list takes any key's release for typing, and would offer only what matches its present text.
listen("keyup", (event, target) => {
  if (["Tab", "Shift"].includes(event.key) && target.closest(".tabulator")) event.stopPropagation()
})
