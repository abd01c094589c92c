package server

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "keep pictures of the page in this folder")

// A tab is a page in Chromium, on behalf of one test.
type tab struct {
	*testing.T
	ctx context.Context
}

// openBrowser fails the test on any exception, or breach of the page's policy.
func openBrowser(t *testing.T) context.Context {
	t.Helper()
	program, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("the page is tested in chromium, which is not on the PATH")
	}
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(program), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
	const switches = `headless disable-gpu disable-quic no-first-run disable-background-networking
		disable-component-update disable-sync disable-dev-shm-usage`
	for name := range strings.FieldsSeq(switches) {
		options = append(options, chromedp.Flag(name, true))
	}
	ctx, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	ctx, _ = chromedp.NewContext(ctx)
	messages, read := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(read)
		for message, err := range messages {
			if err != nil {
				return
			}
			isError := message.IsException() || message.Type == chromedp.ConsoleError
			if isError && message.Source != "network" { // some tests are refused on purpose
				t.Error("in the page:", message)
			}
		}
	}()
	t.Cleanup(func() {
		stop()
		<-read
	})
	return ctx
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, time.Minute)
	defer cancel()
	must(b.T, chromedp.Do(ctx, steps...))
}

func (b tab) visit(url string, width, height int64, scheme string) {
	b.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	media := emulation.SetEmulatedMediaParams{Features: features}
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, media)
	must(b.T, err)
	b.do(chromedp.EmulateViewport(width, height), chromedp.Navigate(url))
}

func (b tab) press(keys string) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys))
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// await waits until a script gives the wanted value. In it, $ finds an element
// and texts joins the texts of all that a selector finds.
func (b tab) await(script, want string) {
	b.Helper()
	script = `{ const $ = (s) => document.querySelector(s),
		texts = (s) => [...document.querySelectorAll(s)].map((e) => e.textContent).join("|");
		String(` + script + `) }`
	var got string
	var err error
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(25 * time.Millisecond) {
		if got, err = chromedp.Run(b.ctx, chromedp.Evaluate[string](script)); err == nil && got == want {
			return
		}
	}
	b.photograph("failure")
	b.Fatalf("got %q (%v), want %q", got, err, want)
}

func (b tab) awaitTexts(selector, want string) {
	b.Helper()
	b.await("texts('"+selector+"')", want)
}

// awaitInView waits until the middle of an element is on the screen, and nothing covers it.
func (b tab) awaitInView(selector string) {
	b.Helper()
	const onTop = `(e, r = e.getBoundingClientRect()) =>
		e.contains(document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2))`
	b.await("("+onTop+")($('"+selector+"'))", "true")
}

func (b tab) photograph(name string) {
	b.Helper()
	if *screenshots != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		must(b.T, err)
		must(b.T, os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o600))
	}
}
