package mail

import (
	"cmp"
	"io"
	"mime"
	netmail "net/mail"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

// Name returns a message's date, sender and subject, as in "2026-01-05 10:00 Ann <ann@example.org>: Minutes".
func (e *Entity) Name() string {
	const longestSender = 80
	name := clip(e.field("From"), longestSender)
	if date, err := netmail.ParseDate(e.header.Get("Date")); err == nil {
		name = strings.TrimSpace(date.Format("2006-01-02 15:04 ") + name)
	}
	subject := cmp.Or(e.Subject(), "(no subject)")
	if name == "" {
		return subject
	}
	return name + ": " + subject
}

// Subject returns a message's subject, shortened if it is very long.
func (e *Entity) Subject() string {
	const longest = 120
	return clip(e.field("Subject"), longest)
}

func clip(text string, characters int) string {
	for at := range text {
		if characters--; characters < 0 {
			return text[:at] + "…"
		}
	}
	return text
}

// AppendHeader appends a message's header in UTF-8: a line for each field, the subject first, and then an empty line.
// It leaves out the fields that record how the message was encoded and delivered.
func (e *Entity) AppendHeader(dst []byte) []byte {
	for _, isSubject := range [...]bool{true, false} {
		for fields := e.header.Fields(); fields.Next(); {
			if name := fields.Key(); (name == "Subject") == isSubject && !isTransportField(name) {
				dst = append(append(dst, name...), ": "...)
				dst = append(append(dst, decodeField(fields.Value(), e.Charset)...), '\n')
			}
		}
	}
	return append(dst, '\n')
}

// isTransportField takes a name in its canonical case.
func isTransportField(name string) bool {
	switch name {
	case "X-Gmail-Labels", "X-Keywords", "X-Label", "X-Mozilla-Keys", "Content-Description", "List-Id":
		return false
	case "Return-Path", "Delivered-To", "Envelope-To", "Errors-To", "Mime-Version", "References", "Status", "Lines",
		"Precedence", "Thread-Index", "Thread-Topic", "Accept-Language", "Feedback-Id", "Autocrypt", "Face", "Path":
		return true
	}
	prefixes := [...]string{"X-", "Content-", "Received", "Dkim-", "Domainkey-", "Arc-", "Authentication-", "List-"}
	return slices.ContainsFunc(prefixes[:], func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

func (e *Entity) field(name string) string { return decodeField(e.header.Get(name), e.Charset) }

// decodeField returns the value of a field as one line of UTF-8. Bytes beyond ASCII have no declared encoding
// there, but are most likely in that of the body.
func decodeField(value, bodyCharset string) string {
	value = charset.DecodeString(value, charset.ForMail(bodyCharset))
	words := mime.WordDecoder{CharsetReader: func(label string, word io.Reader) (io.Reader, error) {
		label, _, _ = strings.Cut(label, "*") // a language may follow
		text, err := io.ReadAll(word)
		return strings.NewReader(charset.DecodeString(string(text), charset.ForMail(label))), err
	}}
	if decoded, err := words.DecodeHeader(value); err == nil {
		value = decoded
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune { return max(r, ' ') }, value))
}

// parseParams splits a field such as Content-Type into its value, in small letters, and its parameters.
func parseParams(field string) (value string, params map[string]string) {
	if field == "" {
		return "", nil
	}
	// Package mime drops an extended parameter (RFC 2231) that is not in UTF-8, but does not check its bytes.
	var label string
	if before, after, found := strings.Cut(field, "*="); found {
		if start, rest, found := strings.Cut(after, "'"); found && !strings.ContainsAny(start, "; ") {
			label = strings.TrimPrefix(start, `"`)
			field = before + "*=" + strings.TrimSuffix(start, label) + "utf-8'" + rest
		}
	}
	value, params, err := mime.ParseMediaType(field)
	if err != nil {
		return parseLoosely(field)
	}
	for _, name := range [...]string{"name", "filename"} {
		if text, ok := params[name]; ok && label != "" {
			params[name] = charset.DecodeString(text, charset.ForMail(label))
		}
	}
	return value, params
}

// parseLoosely is parseParams for a field with missing quotes, repeated parameters or comments.
func parseLoosely(field string) (value string, params map[string]string) {
	value, rest, _ := strings.Cut(field, ";")
	if value, _, _ = strings.Cut(strings.TrimSpace(value), " "); rest == "" {
		rest = strings.TrimPrefix(strings.TrimSpace(field), value) // the semicolon may be missing
	}
	params = map[string]string{}
	for param := range strings.SplitSeq(rest, ";") {
		name, text, _ := strings.Cut(param, "=")
		name, text = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(text)
		if quoted, ok := strings.CutPrefix(text, `"`); ok {
			text, _, _ = strings.Cut(quoted, `"`)
		}
		params[name] = cmp.Or(params[name], text)
	}
	return strings.ToLower(value), params
}
