// Panel's React widgets write each value that they draw back to their model. On a busy page that
// can come after the server has replaced the value, and would pass for the visitor's choice.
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
