package extract

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// Patience is how long an extractor may take: in all, and without producing any text.
type Patience struct{ Total, Silent time.Duration }

// PDFText writes the text of a PDF through pdftotext, with a form feed after each page. The PDF
// is the file at path or, if that is empty, content, which pdftotext then holds in memory.
func PDFText(ctx context.Context, w io.Writer, path string, content io.Reader, patience Patience) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	giveUp := func(after time.Duration, how string) *time.Timer {
		return time.AfterFunc(after, func() { stop(&Refusal{Reason: fmt.Sprintf("timed out: pdftotext %s %v", how, after)}) })
	}
	defer giveUp(patience.Total, "took over").Stop()
	output := &pdfOutput{w: w, stop: stop, patience: patience.Silent, silence: giveUp(patience.Silent, "gave nothing for")}
	defer output.silence.Stop()

	source := "-"
	if path != "" {
		source, content = path, nil
		if strings.HasPrefix(path, "-") {
			source = "." + string(filepath.Separator) + path
		}
	}
	var complaints lastLines
	command := exec.CommandContext(ctx, "pdftotext", "-enc", "UTF-8", "-eol", "unix", source, "-")
	command.Stdin, command.Stdout, command.Stderr = content, output, &complaints
	command.WaitDelay = time.Second // a child of its own may keep the pipes open
	err := command.Run()
	switch {
	case context.Cause(ctx) != nil:
		return context.Cause(ctx)
	case err != nil:
		return explainFailure(err, string(complaints))
	case !output.sawText:
		return &Refusal{Reason: "no text in this PDF; if it is a scan, give it a text layer with OCR"}
	}
	return nil
}

func explainFailure(err error, complaints string) error {
	const copyingForbidden = 3 // its exit status
	exit, ran := errors.AsType[*exec.ExitError](err)
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return &Refusal{Reason: "PDFs need pdftotext; install poppler-utils (poppler on macOS and Windows)", Retry: true}
	case !ran || !exit.Exited() || exit.ExitCode() > 125: // killed, or its libraries are missing
		return &Refusal{Reason: "pdftotext failed: " + err.Error(), Retry: true}
	case exit.ExitCode() == copyingForbidden || strings.Contains(complaints, "password"):
		return encrypted()
	}
	complaints = strings.TrimSpace(complaints)
	if complaints == "" {
		return fmt.Errorf("pdftotext: %w", err)
	}
	return fmt.Errorf("pdftotext says %q", complaints[strings.LastIndexByte(complaints, '\n')+1:])
}

// pdfOutput passes text on, and notes that the extractor is alive.
type pdfOutput struct {
	w        io.Writer
	stop     context.CancelCauseFunc
	silence  *time.Timer
	patience time.Duration
	sawText  bool
}

func (o *pdfOutput) Write(p []byte) (int, error) {
	o.silence.Reset(o.patience)
	o.sawText = o.sawText || len(bytes.TrimSpace(p)) > 0
	n, err := o.w.Write(p)
	if err != nil {
		o.stop(err)
	}
	return n, err
}

// lastLines keeps the end of what is written to it.
type lastLines []byte

func (l *lastLines) Write(p []byte) (int, error) {
	const kept = 200
	*l = append(*l, p...)
	*l = (*l)[max(len(*l)-kept, 0):]
	return len(p), nil
}
