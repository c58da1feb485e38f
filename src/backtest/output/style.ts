import { markup } from "./markup";

export const STYLE = markup`<style>
:root { color-scheme: light dark; --page: #fff; --text: #1c2128; --muted: #59636e; --line: #d8dee4; --panel: #f6f8fa }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f1319; --text: #e6edf3; --muted: #9aa4af; --line: #303842; --panel: #181e26 }
}
.success { --color: #2f8fb5 } .skipped { --color: #aab4be } .replayFailure { --color: #7d6bb3 }
.unknownError { --color: #d99a00 } .assertionFailed { --color: #d9363e }
body { max-width: 62rem; margin: 1.5rem auto; padding: 0 1rem; background: var(--page); color: var(--text);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.45rem } h2 { margin: 1.5rem 0 .5rem; font-size: 1.05rem } p { margin: .2rem 0 }
code, pre { font: 13px/1.4 ui-monospace, monospace } .muted, .axis, thead { color: var(--muted) }
.notice { margin-top: .6rem; padding: .4rem .7rem; border-left: 4px solid var(--color); background: var(--panel) }
.totals { display: grid; grid-template-columns: repeat(auto-fit, minmax(10rem, 1fr)); gap: .6rem; margin-top: 1rem }
.totals div { padding: .4rem .7rem; border-top: 4px solid var(--color); background: var(--panel) }
.totals b { display: block; font-size: 1.5rem } .totals small { display: block; color: var(--muted) }
.timeline { display: flex; gap: 1px; height: 7rem; border-bottom: 1px solid var(--muted) }
.timeline div { display: flex; flex: 1; flex-direction: column-reverse } .timeline div:hover { background: var(--panel) }
i { display: block; background: var(--color) } .timeline i { min-height: 3px }
.axis { display: flex; justify-content: space-between; gap: 1rem; font-size: 13px }
.scroll, pre { overflow-x: auto } table { width: 100%; border-collapse: collapse; white-space: nowrap }
th, td { padding: .25rem .5rem; border-bottom: 1px solid var(--line); font-variant-numeric: tabular-nums; text-align: right }
th { padding-left: 0; font-weight: normal; text-align: left }
.meter { float: left; width: 7rem; margin: .35rem .5rem 0 0; background: var(--line) } .meter i { height: .65rem }
details { margin: .5rem 0; border-left: 4px solid var(--color); background: var(--panel) }
summary { padding: .4rem .7rem; cursor: pointer } pre { margin: 0; padding: .2rem .7rem .7rem }
</style>`;
