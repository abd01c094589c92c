package extract

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func inputOf(data string) Input {
	content := io.NewSectionReader(strings.NewReader(data), 0, int64(len(data)))
	return Input{Content: content, Limit: 1 << 20, Patience: Patience{time.Minute, time.Minute}}
}

func needProgram(t *testing.T, programs ...program) {
	t.Helper()
	for _, p := range programs {
		if _, err := exec.LookPath(p.name); err != nil {
			t.Skip(p.missing)
		}
	}
}

// pdfWith returns a PDF with a page for each pair of a text and a list of annotations, and further objects.
func pdfWith(objects string, pages ...[2]string) string {
	var kids, body strings.Builder
	for i, page := range pages {
		content := "BT /F 12 Tf 20 100 Td (" + page[0] + ") Tj ET"
		fmt.Fprintf(&kids, "%d 0 R ", 100+i)
		fmt.Fprintf(&body, "%d 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 600 200]/Contents %d 0 R/Annots %s"+
			"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj\n"+
			"%[2]d 0 obj <</Length %[4]d>> stream\n%s\nendstream endobj\n",
			100+i, 200+i, page[1], len(content), content)
	}
	return fmt.Sprintf("%%PDF-1.5\n1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj\n"+
		"2 0 obj <</Type/Pages/Kids[%s]/Count %d>> endobj\n%s%s\ntrailer <</Root 1 0 R>>\n%%%%EOF\n",
		&kids, len(pages), &body, objects)
}

func objectStream(list, values string) string {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = io.WriteString(w, list+values)
	_ = w.Close()
	const object = "9 0 obj<</Type/ObjStm/First %d/Filter/FlateDecode/Length 8 0 R>>stream\r\n%s\nendstream endobj\n"
	return fmt.Sprintf(object, len(list), &packed)
}

// annotated has the lines that each list of annotations, with further objects, should give.
var annotated = []struct{ annotations, objects, want string }{
	{`[<</Subtype/Text/T(Ann)/Contents(a \(b\) (c)\rcaf\351 \223n\` + "\n" + `e)>>]`, "", "a (b) (c)|café ﬁne|Ann"},
	{"[<</Subtype/Highlight/Contents<FEFF 0434043E 043C D83DDE8>>>]", "", "дом🚀"},
	{"[<</Subtype/Link/Contents(no)>> <</Subtype/Text/F 6/Contents(no)>> <</Subtype/Text/T(no)>>]", "", ""},
	{"[5 0 R 5 0 R]", "5 0 obj<</Subtype/Widget/T(no)/Parent 6 0 R>> 6 0 obj<</V 7 0 R>> 7 0 obj(yes)", "yes"},
	{"[<</Subtype/Widget/V[(a)(b)]>> <</Subtype/Widget/V/Off>>]", "", "a|b"},
	{"[5 0 R]", "5 0 obj<</Subtype/Widget/Parent 5 0 R>>endobj", ""},
	{"[5 0 R]", "5 0 obj<</Contents(old)>>endobj 6 0 obj<</Contents(removed)>>endobj 5 0 obj<</Contents(new)>>", "new"},
	{"5 0 R", objectStream("5 0 6 8 ", "[6 0 R] <</Contents(packed)% (no\n>>"), "packed"},
	{"[5 0 R]", "4 0 obj<</Length 99>>stream\n(((endstream endobj 5 0 obj<</Contents(after)>>endobj", "after"},
	{"[5 0 R]", "4 0 obj<</Length 35>>stream\nendstream 5 0 obj<</Contents(no)>> \nendstream endobj", ""},
}

func TestPDFNotes(t *testing.T) {
	for _, c := range annotated {
		notes, err := pdfNotes(inputOf(pdfWith(c.objects, [2]string{"", "[]"}, [2]string{"", c.annotations})))
		if got := strings.Join(notes[2], "|"); got != c.want || notes[1] != nil || err != nil {
			t.Errorf("%s gives %v, %v; want %q on page 2", c.annotations, notes, err, c.want)
		}
	}
}

func TestPDFNotesAreBounded(t *testing.T) {
	page := [2]string{"", "[<</Contents(note)>>]"}
	loop := pdfWith("2 0 obj<</Kids[2 0 R 100 0 R 2 0 R]>>endobj", page) + strings.Repeat("[<<", 10_000)
	if notes, err := pdfNotes(inputOf(loop)); err != nil || !reflect.DeepEqual(notes, map[int][]string{1: {"note"}}) {
		t.Errorf("a loop of pages gives %v, %v", notes, err)
	}
	bomb := inputOf(pdfWith(objectStream("5 0 ", strings.Repeat(" ", 2<<20)), page))
	if _, err := pdfNotes(bomb); !errors.Is(err, ErrOversized) {
		t.Errorf("a stream that unpacks to too much gives %v", err)
	}
	large := inputOf(pdfWith("5 0 obj["+strings.Repeat("1 ", 20_000)+"]", page))
	large.Memory = 1 << 20
	_, err := pdfNotes(large)
	if refusal, ok := errors.AsType[*Refusal](err); !ok || refusal.Memory == 0 {
		t.Errorf("too little memory gives %v", err)
	}
}

func TestNotesFollowTheirPage(t *testing.T) {
	needProgram(t, pdftotext)
	pdf := pdfWith("",
		[2]string{"otters swim", "[<</Subtype/Text/Contents(otters swim\notter)>>]"},
		[2]string{"", "[]"},
		[2]string{"", "[<</Subtype/Widget/FT/Tx/V(heron)>>]"},
		[2]string{"", "[]"})
	var text strings.Builder
	err := Convert(t.Context(), &text, PDF, inputOf(pdf))
	if want := "otters swim\n\notter\n\f\fheron\n"; text.String() != want || err != nil {
		t.Errorf("got %q, %v; want %q", &text, err, want)
	}
}

// noCache forgets what it is given.
type noCache struct{}

func (noCache) Get(string) ([]byte, bool) { return nil, false }
func (noCache) Put(string, []byte)        {}

func TestOCR(t *testing.T) {
	needProgram(t, pdftotext, pdftoppm, tesseract)
	render := exec.CommandContext(t.Context(), "pdftoppm", "-jpeg", "-gray", "-r", "144", "-")
	render.Stdin = strings.NewReader(pdfWith("", [2]string{"The walrus sleeps", "[]"}))
	image, err := render.Output()
	if err != nil || !IsImage(image) {
		t.Fatalf("pdftoppm gives no image: %v", err)
	}
	const draw = "600 0 0 200 0 0 cm /I Do"
	typed := strings.Repeat("typed ", 15)
	scan := pdfWith(fmt.Sprintf("101 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 200]/Contents 5 0 R"+
		"/Resources<</XObject<</I 6 0 R>>>>>>endobj\n5 0 obj<</Length %d>>stream\n%s\nendstream endobj\n"+
		"6 0 obj<</Subtype/Image/Width 1200/Height 400/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/DCTDecode"+
		"/Length %d>>stream\n%s\nendstream endobj", len(draw), draw, len(image), image),
		[2]string{typed, "[]"}, [2]string{"", "[]"})
	for _, c := range []struct {
		format                   Format
		data, model, want, pages string
	}{
		{Image, string(image), "eng", "The walrus sleeps\n", "1/1"},
		{PDF, scan, "eng", strings.TrimSpace(typed) + "\n\n\fThe walrus sleeps\n", "2/2"},
		{Image, string(image), "absent", "install tesseract-ocr-absent", "1/1"},
	} {
		var text, pages strings.Builder
		in := inputOf(c.data)
		in.OCR = &OCR{c.model, noCache{}, func(page, of int) { fmt.Fprintf(&pages, "%d/%d", page, of) }}
		if err := Convert(t.Context(), &text, c.format, in); err != nil {
			text.WriteString(err.Error())
		}
		if !strings.HasSuffix(text.String(), c.want) || pages.String() != c.pages {
			t.Errorf("%s gives %q from pages %s, want %q from %s", c.format, &text, &pages, c.want, c.pages)
		}
	}
}

func FuzzPDFNotes(f *testing.F) {
	for _, c := range annotated {
		f.Add(pdfWith(c.objects, [2]string{"", c.annotations}))
	}
	f.Fuzz(func(t *testing.T, pdf string) {
		notes, _ := pdfNotes(inputOf(pdf))
		for _, lines := range notes {
			if text := strings.Join(lines, " "); !utf8.ValidString(text) || strings.ContainsAny(text, "\n\f") {
				t.Errorf("a note is not a line of UTF-8: %q", text)
			}
		}
	})
}

func TestHyphensAtLineEndsAreKept(t *testing.T) {
	needProgram(t, pdftotext)
	const nextLine = ") Tj 0 -14 Td ("
	lines := []string{"a readonly flag or a read-", "only file is well-known, and sim-", "ple"}
	pdf := pdfWith("", [2]string{"no hyphen", "[]"}, [2]string{strings.Join(lines, nextLine), "[]"})
	var text strings.Builder
	err := Convert(t.Context(), &text, PDF, inputOf(pdf))
	const want = "no hyphen\n\n\fa readonly flag or a read-\nonly file is well-known, and sim-\nple\n\n"
	if text.String() != want || err != nil {
		t.Errorf("got %q, %v; want %q", &text, err, want)
	}
}
