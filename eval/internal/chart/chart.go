// Package chart draws the few kinds of chart that reports need, as SVG to put
// inside HTML. Plotting libraries would slow the start of every search.
//
// No meaning rests on colour alone: each series has its name at the end of its
// line and a marker of its own, and the colours are Okabe and Ito's.
package chart

import (
	"fmt"
	"html"
	"strings"
)

// A Chart can be drawn.
type Chart interface {
	// SVG returns one svg element, or nothing if there is no value to show.
	SVG() string
}

const (
	ink, grid  = "#1a1a1a", "#e2e2e2"
	lineHeight = 15.0
	// letterWidth is a generous guess, as the browser chooses the font.
	letterWidth = 7.0
)

type canvas struct{ strings.Builder }

func newCanvas(title string, width, height float64) *canvas {
	c := &canvas{}
	c.printf(`<svg role="img" viewBox="0 0 %.0f %.0f" width="%.0[1]f" font-size="12" fill="%[3]s"><title>%s</title>`,
		width, height, ink, html.EscapeString(title))
	c.text(0, 12, `font-weight="600" font-size="14"`, title)
	return c
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

// text writes a line whose middle is at the height y.
func (c *canvas) text(x, y float64, attributes, text string) {
	c.printf(`<text x="%.1f" y="%.1f" dy=".35em" %s>%s</text>`, x, y, attributes, html.EscapeString(text))
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour string) {
	c.printf(`<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`, x1, y1, x2, y2, colour)
}

func (c *canvas) finish() string { return c.String() + "</svg>" }

const (
	centred      = `text-anchor="middle"`
	rightAligned = `text-anchor="end"`
	leftAligned  = `text-anchor="start"`
)

func textWidth(text string) float64 { return letterWidth * float64(len([]rune(text))) }

// A style is the colour and marker of a series.
type style struct {
	colour, shape string
	hollow        bool
}

func styleOf(n int) style {
	colours := [...]string{"#000000", "#e69f00", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9"}
	shapes := [...]string{
		"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z", // circle
		"m-3.5-3.5h7v7h-7z",                  // square
		"m0-5 5 5-5 5-5-5z",                  // diamond
		"m0-5 5 9h-10z",                      // triangle
		"m0 5 5-9h-10z",                      // triangle, point down
		"m-2-5h4v3h3v4h-3v3h-4v-3h-3v-4h3z",  // cross
	}
	return style{colours[n%len(colours)], shapes[n%len(shapes)], n/len(shapes)%2 == 1}
}

func (c *canvas) marker(x, y float64, s style, tip string) {
	fill := s.colour
	if s.hollow {
		fill = "#fff"
	}
	c.printf(`<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.4"><title>%s</title></path>`, x, y, s.shape,
		fill, s.colour, html.EscapeString(tip))
}

// Bars is a chart with a horizontal bar for each name.
type Bars struct {
	Title  string
	Label  string // of the axis, with the unit
	Names  []string
	Values []float64 // none of them negative
}

// SVG implements [Chart].
func (b Bars) SVG() string {
	if len(b.Values) == 0 {
		return ""
	}
	const width, top, right, pitch = 430.0, 30.0, 385.0, 22.0
	left, bottom := 0.0, top+pitch*float64(len(b.Names))
	for _, name := range b.Names {
		left = max(left, textWidth(name)+12)
	}
	c, s := newCanvas(b.Title, width, bottom+42), Axis{}.fit(b.Values)
	for _, tick := range s.ticks {
		x := left + s.share(tick)*(right-left)
		c.line(x, top, x, bottom, grid)
		c.text(x, bottom+11, centred, tickText(tick))
	}
	c.text((left+right)/2, bottom+31, centred, b.Label)
	for i, value := range b.Values {
		y, length := top+pitch*(float64(i)+0.5), s.share(value)*(right-left)
		c.text(left-6, y, rightAligned, b.Names[i])
		c.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="14" fill="#0072b2"/>`, left, y-7, length)
		c.text(left+length+4, y, leftAligned, tickText(value))
	}
	return c.finish()
}
