// Package progress draws a progress bar on a terminal.
package progress

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

const redrawEvery = 100 * time.Millisecond

// A Bar draws nothing unless it is on a terminal and the work takes a while.
// It is not safe for concurrent use.
type Bar struct {
	w              io.Writer
	width          int
	started, drawn time.Time
	visible        bool
}

// New returns a bar on w, for work that starts now.
func New(w io.Writer) *Bar {
	now := time.Now()
	return &Bar{w: w, width: termtext.Width(w), started: now, drawn: now}
}

// Bytes shows how many bytes are done, with the rate and the time left.
func (b *Bar) Bytes(done, total int64) {
	if b.due() {
		rate := int64(float64(done) / time.Since(b.started).Seconds())
		detail := fmt.Sprintf("%s of %s, %s/s", termtext.Bytes(done), termtext.Bytes(total), termtext.Bytes(rate))
		b.draw(done, total, detail)
	}
}

// Steps shows how many steps are done, what is being done, and the time left.
func (b *Bar) Steps(done, total int, what string) {
	if b.due() {
		b.draw(int64(done), int64(total), what)
	}
}

func (b *Bar) due() bool { return b.width > 0 && time.Since(b.drawn) >= redrawEvery }

func (b *Bar) draw(done, total int64, detail string) {
	b.drawn, b.visible = time.Now(), true
	fmt.Fprintf(b.w, "\r%s\x1b[K", render(float64(done)/float64(max(total, 1)), time.Since(b.started), detail, b.width))
}

func render(share float64, elapsed time.Duration, detail string, width int) string {
	const barWidth = 20
	share = min(share, 1)
	if share > 0 {
		left := time.Duration(float64(elapsed) * (1 - share) / share)
		detail += fmt.Sprintf(", %s left", left.Round(time.Second))
	}
	filled := int(share * barWidth)
	bar := strings.Repeat("=", filled) + strings.Repeat(" ", barWidth-filled)
	line := []rune(fmt.Sprintf("[%s] %3d%%  %s", bar, int(100*share), detail))
	return string(line[:min(len(line), width-1)]) // a line that wraps cannot be redrawn
}

// Clear removes the bar.
func (b *Bar) Clear() {
	if b.visible {
		fmt.Fprint(b.w, "\r\x1b[K")
		b.visible = false
	}
}
