// Keep Panel's React widgets in step with the server on a busy page.

// A widget reads its model some time before it starts to watch it, and misses a change in between.
const component = Bokeh.require("base").default_resolver.get("panel.models.esm.ReactComponent").prototype
const {watch} = component
component.watch = function (view, name, update, isState) {
  watch.call(this, view, name, update, isState)
  if (isState) update()
}

// It also writes each value that it draws back to its model. That can come after the server has
// replaced the value, and would pass for the visitor's choice.
const properties = Bokeh.require("core/has_props").HasProps.prototype
const {setv} = properties
let replaced = new WeakMap()  // for each model, since the visitor last did something

for (const type of ["pointerdown", "pointerup", "pointermove", "click", "keydown", "input"]) {
  document.addEventListener(type, (event) => {
    if (type != "pointermove" || event.buttons) replaced = new WeakMap()
  }, true)
}

properties.setv = function (changes, options) {
  if ("value" in changes) {
    if (options?.sync === false) {
      replaced.set(this, (replaced.get(this) ?? new Set()).add(this.value))
    } else if (!options && replaced.get(this)?.has(changes.value)) {
      return
    }
  }
  return setv.call(this, changes, options)
}
