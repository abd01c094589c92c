package server

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const (
	markupName = `<img src=x onerror="document.title='ran'"> & #1+%41.txt`
	markupText = `<script>document.title='ran'</script> 🚀 é <b>markup</b> &amp;`
)

func TestPage(t *testing.T) {
	ctx := openBrowser(t)
	files := sampleFiles()
	filler := strings.Repeat("filler\n", 999)
	files["long.txt"] = filler + "a needle\n" + filler + "the last needle\n"
	for i := range 45 {
		files[fmt.Sprintf("many/%02d.txt", i)] = "plenty"
	}
	dir := writeFiles(t, t.TempDir(), files)
	s := start(t, dir, testOptions())

	t.Run("typing", func(t *testing.T) { testTyping(tab{t, ctx}, s) })
	t.Run("keyboard", func(t *testing.T) { testKeyboard(tab{t, ctx}, s) })
	t.Run("scrolling", func(t *testing.T) { testScrolling(tab{t, ctx}, s) })
	t.Run("phone", func(t *testing.T) { testPhone(tab{t, ctx}, s) })
	t.Run("markup", func(t *testing.T) {
		writeFiles(t, dir, map[string]string{markupName: markupText})
		testMarkupStaysText(tab{t, ctx}, s)
	})
	t.Run("filters", func(t *testing.T) { testFilters(tab{t, ctx}, s) })
	t.Run("regex", func(t *testing.T) { testRegex(tab{t, ctx}, s) })
	t.Run("documents", func(t *testing.T) { testTitlesAndParts(tab{t, ctx}) })
	t.Run("token", func(t *testing.T) {
		opts := testOptions()
		opts.Token = "sesame"
		testToken(tab{t, ctx}, start(t, dir, opts))
	})
}

func testRegex(b tab, s site) {
	b.visit(s.url+"/?q=la.t+ne%2Bd", 1100, 600, "light")
	b.click("#regex")
	b.awaitTexts(".result mark", "last need")
	b.awaitTexts("#lines .here mark", "last need")
	b.await("location.search.includes('regex') && $('#regex').ariaPressed", "true")
	b.photograph("regex")
	b.visit(s.url+"/?regex&q=(open", 360, 640, "dark")
	b.await("texts('#summary .fault').includes('(')", "true")
	b.awaitInView("#engines")
	b.photograph("regex-phone")
}

func testTyping(b tab, s site) {
	b.visit(s.url, 1100, 600, "light")
	b.await("texts('#holdings').split(' ')[0]", "50")
	b.press(`"memory barri`)
	b.awaitTexts(".result mark", "Memory barriers|memory barrier|Memory barriers")
	b.awaitTexts("#lines mark", "Memory barriers|memory barrier")
	b.press(`er"`)
	b.await("location.search", "?q=%22memory+barrier%22")
	b.awaitTexts("#lines mark", "Memory barriers|memory barrier")
	b.press(" )")
	b.await("texts('#summary .fault').includes('bracket')", "true")
	b.press(kb.Backspace + "lokc")
	b.awaitTexts("#summary a", "lock|Try any of these words.")
	b.click("#summary a")
	b.await("$('#q').value", `"memory barrier" lock`)
	b.awaitTexts(".result .path", "notes/barriers.txt|notes/copy.txt")
	b.click("#glob")
	b.press("c*")
	b.awaitTexts(".result .path", "notes/copy.txt")
	b.await("performance.getEntriesByType('resource').every((r) => r.name.startsWith(location.origin))", "true")
}

func testFilters(b tab, s site) {
	b.visit(s.url+"/?q=memory", 1100, 600, "light")
	b.awaitTexts("#folders option", "notes")
	b.await("$('#type').length > 50", "true")
	b.do(chromedp.Focus(chromedp.CSS("#type")))
	b.press("md")
	b.awaitTexts(".result .path", "reef.md")
	b.click("#folder")
	b.press("notes")
	b.await("location.search", "?q=memory&type=md&folder=notes")
	b.awaitTexts("#summary a", "Search all files.")
	b.click("#summary a")
	b.await("[$('#results').children.length, $('#type').value, $('#folder').value]", "3,,")

	b.visit(s.url+"/?q=memory&type=txt&folder=notes", 360, 700, "light")
	b.awaitTexts(".result .folder", "notes/|notes/")
	b.await("[$('#type').length > 50, $('#type').value, $('#folder').value]", "true,txt,notes")
}

func testTitlesAndParts(b tab) {
	const message = "From ann@example.org Mon Jan  6 10:00:00 2020\nFrom: ann@example.org\n" +
		"Date: Mon, 6 Jan 2020 10:00:00 +0000\nSubject: %s\n\n%s\n\n"
	s := start(b.T, writeFiles(b.T, b.TempDir(), map[string]string{
		"guide.md":   "# River <b>life</b>\n\nAn otter.\n",
		"inbox.mbox": fmt.Sprintf(message, "Lunch", "At noon.") + fmt.Sprintf(message, "Tracks", "A heron came."),
		"count.ipynb": `{"nbformat": 4, "cells": [{"cell_type": "code", "source": ["one"]},
			{"cell_type": "code", "source": ["stoat"]}]}`,
	}), testOptions())
	b.visit(s.url+"/?q=ott", 1100, 600, "light")
	b.await("texts('.result .title').startsWith('River') + texts('.result .path, .here mark')", "trueguide.md|otter")
	b.visit(s.url+"/?q=hero", 1100, 600, "light")
	b.await("texts('.result .part').includes('Tracks') + texts('.result .title, .here')", "trueA heron came.")
	b.visit(s.url+"/?q=sto", 1100, 600, "light")
	b.awaitTexts(".result .section", "Cell 2: ")
}

func testKeyboard(b tab, s site) {
	b.visit(s.url+"/?q=memory+barrier", 1100, 600, "dark")
	b.await("getComputedStyle(document.body).backgroundColor", "rgb(20, 23, 26)")
	b.awaitTexts("#file-path", "notes/barriers.txt")
	b.press(kb.ArrowDown + kb.ArrowDown)
	b.awaitTexts("[aria-current] .path, #file-path, .here", "reef.md|reef.md|The Great Barrier Reef")
	b.press(kb.Enter + "n")
	b.awaitTexts("#match-count, .here mark", "2 of 2|memory")
	b.await("location.search", "?q=memory+barrier&line=3&path=reef.md")
	b.press("kk")
	b.awaitTexts("#file-path", "notes/barriers.txt")
	b.press("se")
	b.awaitTexts("#neighbours li:nth-child(-n+2) .path", "notes/copy.txt|reef.md")
	b.awaitTexts("#engine-rows :is(th, td:nth-child(2))", "inverted|3|sequential|3|sliced|3|tree|3|gtree|3|scan|–")
	b.photograph("dark")
	b.click("#neighbours a")
	b.awaitTexts("#file-path", "notes/copy.txt")
	b.press("/coral")
	b.awaitTexts(".result .path", "reef.md")
	b.click("#theme")
	b.await("getComputedStyle(document.body).backgroundColor", "rgb(255, 255, 255)")
	b.photograph("light")
	b.click("#theme")
}

func testScrolling(b tab, s site) {
	b.visit(s.url+"/?q=needle", 1100, 600, "light")
	b.awaitTexts(".here", "a needle")
	b.awaitInView(".here mark")
	b.await("($('#text').scrollTop = 0, $('#lines .line').dataset.number < 880)", "true")
	b.await("($('#text').scrollTop = 1e6, $('#lines .line:last-child').dataset.number > 1400)", "true")
	b.await("[...$('#lines').children].every((row, i, all) => row.dataset.number - i == all[0].dataset.number)", "true")
	b.click("#next")
	b.awaitTexts(".here", "the last needle")
	b.awaitInView(".here mark")

	b.visit(s.url+"/?q=plenty", 1100, 600, "light")
	b.await("texts('#summary').includes('45 files')", "true")
	const counts = "new Set(texts('.result .path').split('|')).size + ' ' + $('#results').children.length"
	b.await("($('#found').scrollTop = 1e6, "+counts+")", "45 45")
}

func testPhone(b tab, s site) {
	b.visit(s.url+"/?q=memory+barrier", 360, 700, "light")
	b.awaitInView(".result .heading")
	b.await("document.documentElement.scrollWidth", "360")
	b.photograph("phone")
	b.click(".result:nth-child(3) .line:last-child")
	b.awaitTexts(".here mark", "memory")
	b.awaitInView(".here mark")
	b.awaitInView("#similar")
	b.click("#back")
	b.awaitInView(".result .heading")
	b.await("location.search", "?q=memory+barrier")
}

func testMarkupStaysText(b tab, s site) {
	b.visit(s.url+"/?q="+url.QueryEscape("<b>markup</b>"), 1100, 600, "light")
	b.awaitTexts(".result .path, #file-path, .here", markupName+"|"+markupName+"|"+markupText)
	b.awaitTexts(".here mark", "b>markup</b")
	b.await("document.querySelectorAll('main :is(img, script, b)').length + document.title",
		"0<b>markup</b> – sigsearch")
}

func testToken(b tab, s site) {
	b.visit(s.url+"/?q=coral", 1100, 600, "light")
	b.awaitInView("#token")
	b.press("wrong" + kb.Enter)
	b.awaitInView("#wrong-token")
	b.press("sesame" + kb.Enter)
	b.awaitTexts(".result .path", "reef.md")

	b.do(chromedp.Evaluate[chromedp.Void]("localStorage.clear()"))
	b.visit(s.url+"/?q=matters#token=sesame", 1100, 600, "light")
	b.await("texts('.result .path') + location.hash", "other.txt")
}
