// A table is redrawn when it first appears, when its size changes and when a factor's type does.
// What the visitor is doing in it carries on. keyboard.js, which follows, uses this file's names.
const TABLE_STOPS = ".tabulator-cell[tabindex], .tabulator input[type=checkbox]"
const tableView = Bokeh.require("base").default_resolver
  .get("panel.models.tabulator.DataTabulator").prototype.default_view.prototype
const {connect_signals, setData, tableBuilt} = tableView
let tablePlace = null  // the cell or tick box that last took the focus, and what was typed there

function placeOf(view, target) {
  const row = target.closest(".tabulator-row"), stop = target.closest(TABLE_STOPS)
  if (!row || !stop) return null
  const column = [...row.querySelectorAll(TABLE_STOPS)].indexOf(stop)
  return {view, row: [...row.parentElement.children].indexOf(row), column, editing: target != stop}
}

// A cell's editor opens when it takes the focus, unless it is only to be marked.
function enter(view, stop, editing) {
  const {edit} = view.tabulator.modules
  edit.cancelEdit()  // else a cell that is gone blocks the next editor
  edit.recursionBlock = !editing
  stop.focus({preventScroll: true})
  edit.recursionBlock = false
}

function returnTo({view, row, column, editing, typed}) {
  const root = view.shadow_el
  const stops = root.querySelectorAll(".tabulator-row")[row]?.querySelectorAll(TABLE_STOPS) ?? []
  const stop = [...stops].slice(column).find((s) => s.checkVisibility())
  if (!stop) return
  enter(view, stop, editing)
  const editor = stop.querySelector("input")
  if (editor && typed != null && stop == stops[column]) {
    editor.value = tablePlace.typed = typed
    editor.setSelectionRange(typed.length, typed.length)
  }
}

function keepPlace(view) {
  const root = view.shadow_el
  root.addEventListener("focusin", ({target}) => { tablePlace = placeOf(view, target) })
  root.addEventListener("focusout", (event) => { if (event.relatedTarget) tablePlace = null })
  root.addEventListener("input", ({target}) => { if (tablePlace) tablePlace.typed = target.value })
  new MutationObserver(() => {
    if (tablePlace?.view != view) return
    if (document.activeElement == document.body) returnTo(tablePlace)
    else if (tablePlace.typed == null) root.activeElement?.select?.()  // a list's text comes late
  }).observe(root, {childList: true, subtree: true})
}

const tableViews = () => [...Bokeh.index.all_views()].filter((view) => tableView.isPrototypeOf(view))
tableViews().forEach(keepPlace)
tableView.connect_signals = function () {
  connect_signals.call(this)
  keepPlace(this)
}
document.addEventListener("pointerdown", (event) => {
  event.composedPath()[0].closest?.(".tabulator-cell:focus")?.blur()  // so that the click opens it
  tablePlace = null
}, true)

// Panel ignores data that arrive while a table is being built, and would go on showing the old.
tableView.setData = function () {
  this.isStale = this._building
  return setData.call(this)
}
tableView.tableBuilt = function () {
  tableBuilt.call(this)
  if (this.isStale) this.model.source.properties.data.change.emit()
}
