// Bokeh lays out the whole page, closed views too, once for each element that changes its size.
// Here it leaves out what is hidden, and does it once for all the changes of a frame.
const layout = Bokeh.require("models/layouts/layout_dom").LayoutDOMView.prototype
const children = Object.getOwnPropertyDescriptor(layout, "layoutable_views").get
const {compute_layout, _after_resize} = layout
const waiting = new Set()
let computing = 0, resizing = 0

layout._after_resize = function () {
  resizing++
  try { _after_resize.call(this) } finally { resizing-- }
}

layout.compute_layout = function () {
  if (resizing && !this.is_managed) {
    waiting.add(this)
    setTimeout(() => waiting.delete(this) && this.el.isConnected && this.compute_layout())
    return
  }
  waiting.delete(this)
  computing++
  try { compute_layout.call(this) } finally { computing-- }
}

Object.defineProperty(layout, "layoutable_views", {
  get() {
    const views = children.call(this)
    return computing ? views.filter((view) => view.model.visible) : views
  },
})

// Panel's HTML pane fails if it is shown or resized between being created and being drawn.
const html = Bokeh.require("base").default_resolver.get("panel.models.markup.HTML")
Object.defineProperty(html.prototype.default_view.prototype, "container", {
  get: () => document.createElement("div"),
  set(value) { Object.defineProperty(this, "container", {value, writable: true}) },
})
