#import "style.typ": *
#let data = json("data.json")
#show: report.with(data)

#let shown(content, wide: 0) = block(breakable: content.rows.len() > 12, width: 100%)[
  #table(
    columns: range(content.header.len()).map(index => if index == wide { 1fr } else { auto }),
    table.header(..content.header), ..content.rows.flatten(),
  )
  #if content.notes.len() > 0 { note(content.notes.join(linebreak())) }
]

#grid(
  columns: (1fr, auto, auto), column-gutter: 3mm, align: (left + horizon, right + horizon, right + horizon),
  text(size: 13pt, weight: "bold")[Constant-load V̇O₂ kinetics], block(width: 62mm, strong(own(data.clinic))),
  if data.logo { image("logo.png", height: 11mm, width: 30mm, fit: "contain") },
)
#block(above: 2mm, width: 100%, stroke: (y: 0.7pt + ink), inset: (y: 1.8mm))[
  #text(size: 10pt, weight: "bold", own(data.name)) #h(2mm) #data.details
]

= Result
#list(spacing: 0.62em, strong(data.findings.first()), ..data.findings.slice(1), ..data.warnings)
#grid(
  columns: (1fr, 98mm), column-gutter: 3mm,
  [#shown(data.values) #note(data.procedure)], stack(..data.charts.fit.map(name => image(name))),
)

#if data.methods != none [
  = The methods side by side
  #data.disagreement
  #shown(data.methods)
  #stack(dir: ltr, ..data.charts.methods.map(name => image(name)))
]

#if data.order != none [
  = One component or two
  #grid(columns: (1fr, 1fr), column-gutter: 5mm, shown(data.order), if data.slow != none { shown(data.slow) })
]

= Transitions
#if data.transitions != none { shown(data.transitions, wide: data.transitions.header.len() - 1) }
#for name in data.charts.recordings { image(name) }

= Methods
#note(data.method_notes.map(((name, text)) => [#strong(name). #text]).join(linebreak()))

#note[
  After Benson et al. 2017, Buekers et al. 2019, Bernard et al. 2006, and Alata and Bernard 2007. MRT is the mean response
  time. No healthy norms are applied. #if data.methods != none [Error: #data.error_note]
]

#note[CPET Kinetics #data.version. #if data.source != "" [From #data.source]]
