#import "style.typ": *
#let data = json("data.json")
#show: report.with(data)

#letterhead(data)[Constant-load V̇O₂ kinetics]
#block(above: 2mm, width: 100%, stroke: (y: 0.7pt + ink), inset: (y: 1.8mm))[
  #text(size: 10pt, weight: "bold", own(data.name)) #h(2mm) #facts(data.details)
]

= Result
#list(spacing: 0.62em, strong(data.findings.first()), ..data.findings.slice(1))
#grid(
  columns: (1fr, 98mm), column-gutter: 3mm,
  [#text-table(data.values) #note(data.procedure)], stack(..data.charts.fit.map(name => image(name))),
)

#if data.methods != none [
  = The methods side by side
  #data.disagreement
  #text-table(data.methods)
  #stack(dir: ltr, ..data.charts.methods.map(name => image(name)))
]

#if data.order != none [
  = One component or two
  #grid(columns: (1fr, 1fr), column-gutter: 5mm, text-table(data.order), if data.slow != none { text-table(data.slow) })
]

= Transitions
#if data.transitions != none { text-table(data.transitions, wide: data.transitions.header.len() - 1) }
#for name in data.charts.recordings { image(name) }

= Methods
#note(data.method_notes.map(((name, text)) => [#strong(name). #text]).join(linebreak()))

#note[
  After Benson et al. 2017, Buekers et al. 2019, Bernard et al. 2006, and Alata and Bernard 2007. MRT is the mean response
  time. No healthy norms are applied. #if data.methods != none [Error: #data.error_note]
]

#note[CPET Kinetics #data.version. #if data.files.len() > 0 [From #data.files.join(", ")]]
