#import "style.typ": *
#let data = json("data.json")
#show: report.with(data)
#set text(size: 10pt)
#set table(inset: (x: 1.6mm, y: 2mm))
#show table.cell.where(x: 0): strong

#letterhead(data, data.title)
#block(above: 4mm, data.introduction)

#for part in data.tables {
  block(above: 7mm, below: 2mm, text(size: 11.5pt, weight: "bold", fill: accent, part.title))
  table(
    columns: if part.header.len() == 3 { (22mm, 1fr, 1fr) } else { (22mm, 17mm, 1fr, 1fr, 27mm) },
    table.header(..part.header), ..part.rows.flatten(),
  )
  note(part.notes.join(linebreak()))
}
