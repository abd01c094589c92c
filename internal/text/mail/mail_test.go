package mail

import (
	"bytes"
	"encoding/base64"
	"io"
	"mime/quotedprintable"
	"slices"
	"strings"
	"testing"
)

func sectionOf(text string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(text), 0, int64(len(text)))
}

// bodies returns "file name:body" for each entity of a message that is not multipart.
func bodies(t *testing.T, message string) (all []string) {
	t.Helper()
	var visit func(*Entity, error)
	visit = func(e *Entity, err error) {
		if err != nil {
			t.Fatal(err)
		}
		if e.IsMultipart() {
			for part, err := range e.Parts() {
				visit(part, err)
			}
			return
		}
		var body strings.Builder
		if err := e.WriteBody(&body); err != nil {
			t.Fatal(err)
		}
		all = append(all, e.FileName+":"+body.String())
	}
	visit(ReadMessage(sectionOf(message)))
	return all
}

const (
	inBase64   = "Content-Transfer-Encoding: base64\n\n"
	inQuoted   = "Content-Transfer-Encoding: quoted-printable\n\n"
	asMultiple = "Content-Type: multipart/mixed; boundary=b\n\n"
)

var messages = map[string][]string{
	"\ufeff\nFrom ann\nTo: bob\n\notter":  {":otter"},
	"To: bob\nno empty line\n":            {":no empty line\n"},
	inBase64 + " b3R0\n!ZXI=IHJp\ndmVy\n": {":otter river"},
	inBase64 + "b3R0ZXI\n--\nA list\nend": {":otter\nA list\nend"},
	inBase64 + "b3R0ZXI":                  {":otter"},
	inQuoted + "1 = 1 \x1b=zz= \nx=3d=":   {":1 = 1 \x1b=zzx="},

	"Content-Transfer-Encoding: x-uuencode\n\nbegin 644 a\n%;W1T97(\n`\nend\n":  {":otter"},
	"Content-Type: text/plain; format=flowed; delsp=yes\n\not \r\nter  \nriver": {":otter river"},

	asMultiple + "before\n--b\n\none\r\n--b \r\nno header\n--b-2\n--b--\nafter": {":one", ":no header\n--b-2"},
	asMultiple + "--b\n--b\n\nnever closed":                                     {":", ":never closed"},
	asMultiple + "no boundary":                                                  {":no boundary"},
	"Content-Type: Multipart/Mixed; boundary=-=_b\n\n---=_b\n\notter":           {":otter"},

	"Content-Disposition: inline; filename*=iso-8859-1''caf%E9.txt\n\n":      {"café.txt:"},
	"Content-Disposition: inline; filename*0*=utf-8''%C3; filename*1*=%A9\n": {"é:"},
	"Content-Type: text/plain; name=\"=?gb2312?B?sbG+qQ==?=\"\n\n":           {"北京:"},
	"Content-Type: text/plain; name=two words.txt\n\n":                       {"two words.txt:"},
}

func TestUnusualMessages(t *testing.T) {
	for message, want := range messages {
		if got := bodies(t, message); !slices.Equal(got, want) {
			t.Errorf("%q gives %q, want %q", message, got, want)
		}
	}
}

func TestIdentify(t *testing.T) {
	const patch = "From 1a2b Mon Sep 17 00:00:00 2001\nFrom: a\nMIME-Version: 1.0\n"
	for _, c := range []struct {
		name, head           string
		isMessage, isMailbox bool
	}{
		{"1700", "Return-Path: <a>\nX: y\n z\nTo: b\n\n", true, false},
		{"1700", "From: a\nTo: b\nSubject: c\nDate: today\n", true, false},
		{"page", "MIME-Version: 1.0\nContent-Type: text/html\n", true, false},
		{"a.EML", "Subject: c\n", true, false},
		{"a.eml", "Dear Bob\nSubject: c\n", false, false},
		{"a.yaml", "from: a\nto: b\nsubject: c\ndate: today\n", false, false},
		{"http", "Date: today\nContent-Type: text/html\n", false, false},
		{"inbox", "From - Mon Jan 5 10:00:00 2026\nSubject: c\n", false, true},
		{"story", "From 10:00 on\nwe wait\n", false, false},
		{"0001.patch", patch, false, false},
		{"series.mbox", patch, false, true},
	} {
		if head := []byte(c.head); IsMessage(c.name, head) != c.isMessage || IsMailbox(c.name, head) != c.isMailbox {
			t.Errorf("%+v is taken for something else", c)
		}
	}
}

// FuzzTransferEncodings decodes what the standard library encodes, in lines of any length.
func FuzzTransferEncodings(f *testing.F) {
	f.Add([]byte("café = \r\n\x00"))
	f.Add(bytes.Repeat([]byte("\xff\xfe word"), 10_000))
	f.Fuzz(func(t *testing.T, data []byte) {
		var quoted strings.Builder
		w := quotedprintable.NewWriter(&quoted)
		w.Binary = true
		_, _ = w.Write(data)
		_ = w.Close()
		for _, message := range []string{
			inQuoted + quoted.String(),
			inQuoted + strings.ReplaceAll(quoted.String(), "=\r\n", ""),
			inBase64 + base64.StdEncoding.EncodeToString(data),
			inBase64 + " " + base64.RawStdEncoding.EncodeToString(data),
		} {
			if got := bodies(t, message); got[0] != ":"+string(data) {
				t.Errorf("%.100q gives %.100q", message, got)
			}
		}
	})
}

// FuzzMailbox checks that any bytes can be read as mail.
func FuzzMailbox(f *testing.F) {
	for message := range messages {
		f.Add("From ann\n" + message + "\nFrom bob\nSubject: =?x?Q?a?=\nDate: 1 Jan 26 10:00 Z\n")
	}
	f.Fuzz(func(t *testing.T, mailbox string) {
		for text, err := range Messages(sectionOf(mailbox)) {
			message, _ := io.ReadAll(text)
			if err != nil || int64(len(message)) != text.Size() {
				t.Fatalf("read %d of %d bytes: %v", len(message), text.Size(), err)
			}
			bodies(t, string(message))
			if e, _ := ReadMessage(text); e.Name() == "" || !bytes.HasSuffix(e.AppendHeader(nil), []byte("\n")) {
				t.Errorf("%q has no name or header", message)
			}
		}
	})
}
