// The type shrinks as there is more to say, so that the agreement keeps to one page of either Letter or A4.
const PAGE_PIXELS = 9.5 * 96;
const sheet = document.querySelector("main");
for (let scale = 1; scale > 0.3 && sheet.offsetHeight > PAGE_PIXELS; ) {
  document.documentElement.style.setProperty("--scale", (scale -= 0.02));
}
document.getElementById("print").addEventListener("click", () => print());
