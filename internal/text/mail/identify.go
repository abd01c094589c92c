// Package mail takes apart e-mail: mailboxes into messages, and messages into their MIME entities.
//
// Real mail breaks the standards in many ways, and a word that a mail program shows must still be found. So
// nothing here fails on malformed input: what cannot be parsed is passed on as plain text. go-message and the standard
// library parse the headers. Bodies are split and decoded here, as those libraries stop at the first fault.
package mail

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
)

const (
	byteOrderMark = "\ufeff"
	envelope      = "From " // starts the line before each message of a mailbox
)

// IsMessage reports whether a file with this name and these first bytes is one message.
func IsMessage(name string, head []byte) bool { return isHeader(trimStart(head), extension(name)) }

// IsMailbox reports whether a file with this name and these first bytes is in the mbox format.
func IsMailbox(name string, head []byte) bool {
	if head = trimStart(head); !bytes.HasPrefix(head, []byte(envelope)) {
		return false
	}
	line, rest, _ := bytes.Cut(head, []byte("\n"))
	// Git gives this date to every patch. A patch is edited like source code, so its line numbers must stay.
	if bytes.Contains(line, []byte("Mon Sep 17 00:00:00 2001")) && !isMailExtension(extension(name)) {
		return false
	}
	if hasTime(line) {
		return isHeader(rest, ".mbox")
	}
	return isHeader(rest, extension(name))
}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

func isMailExtension(extension string) bool {
	return slices.Contains([]string{".eml", ".mbox", ".mbx", ".mht", ".mhtml"}, extension)
}

func trimStart(head []byte) []byte {
	return bytes.TrimLeft(bytes.TrimPrefix(head, []byte(byteOrderMark)), "\r\n")
}

// isHeader reports whether a text starts with the header of a message. Notes, patches and YAML have lines such as
// "From:" and "Date:" too, so unless the name says mail it takes the usual fields, or some that only programs write.
func isHeader(text []byte, extension string) bool {
	const enoughLines = 2000
	var usual, technical, lines int
	hasDate := false
	for ; len(text) > 0 && lines < enoughLines; lines++ {
		name := fieldName(text)
		if name == nil && (lines == 0 || !isContinuation(text)) {
			break
		}
		var line []byte
		line, text, _ = bytes.Cut(text, []byte("\n"))
		switch strings.ToLower(string(name)) {
		case "from", "to", "cc", "subject":
			if usual++; bytes.Contains(line, []byte("=?")) { // an encoded word
				technical++
			}
		case "date":
			hasDate = name[0] == 'D'
		case "message-id", "mime-version", "received", "return-path", "content-type", "content-transfer-encoding":
			technical++
		}
	}
	switch {
	case isMailExtension(extension):
		return usual+technical > 0 || hasDate
	case extension == ".patch" || extension == ".diff":
		return false
	}
	return technical > 0 && usual+technical >= 2 || usual >= 3 && hasDate
}

// fieldName returns the name of the header field that a line starts with, or nil.
func fieldName(line []byte) []byte {
	const longest = 100
	end := 0
	for end < min(len(line), longest) && line[end] > ' ' && line[end] <= '~' && line[end] != ':' {
		end++
	}
	if end == 0 || !bytes.HasPrefix(bytes.TrimLeft(line[end:], " \t"), []byte(":")) {
		return nil
	}
	return line[:end]
}

func isContinuation(line []byte) bool { return line[0] == ' ' || line[0] == '\t' }

// hasTime reports whether a line holds something like 10:00.
func hasTime(line []byte) bool {
	isDigit := func(b byte) bool { return b >= '0' && b <= '9' }
	for i := 1; i+2 < len(line); i++ {
		if line[i] == ':' && isDigit(line[i-1]) && isDigit(line[i+1]) && isDigit(line[i+2]) {
			return true
		}
	}
	return false
}
