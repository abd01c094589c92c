// Package progress draws a progress bar on a terminal.
package progress

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

const redrawEvery = 100 * time.Millisecond

// A Bar draws nothing unless it is on a terminal and the work takes a while.
type Bar struct {
	w              io.Writer
	width          int
	started, drawn time.Time
	visible        bool
	share          float64 // of the work that is done
	mutex          sync.Mutex
}

// New returns a bar on w, for work that starts now.
func New(w io.Writer) *Bar {
	now := time.Now()
	return &Bar{w: w, width: termtext.Width(w), started: now, drawn: now}
}

// Bytes shows how many bytes are done, with the rate and the time left.
func (b *Bar) Bytes(done, total int64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.share = float64(done) / float64(max(total, 1)); b.due() {
		rate := int64(float64(done) / time.Since(b.started).Seconds())
		detail := fmt.Sprintf("%s of %s, %s/s", termtext.Bytes(done), termtext.Bytes(total), termtext.Bytes(rate))
		b.draw(detail)
	}
}

// Steps shows how many steps are done, what is being done, and the time left.
func (b *Bar) Steps(done, total int, what string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.share = float64(done) / float64(max(total, 1)); b.due() {
		b.draw(what)
	}
}

// Doing shows at once what is being done, for a step that takes long.
func (b *Bar) Doing(what string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.width > 0 {
		b.draw(what)
	}
}

func (b *Bar) due() bool { return b.width > 0 && time.Since(b.drawn) >= redrawEvery }

func (b *Bar) draw(detail string) {
	b.drawn, b.visible = time.Now(), true
	fmt.Fprintf(b.w, "\r%s\x1b[K", render(b.share, time.Since(b.started), detail, b.width))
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
