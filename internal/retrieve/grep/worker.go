package grep

import (
	"errors"
	"io/fs"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

const (
	maxWorkers = 256
	// maxHeld is how much output a worker holds before it waits for its turn.
	maxHeld = 256 << 10
)

// A worker searches one file at a time, and reuses its buffers.
type worker struct {
	*run
	sink    Sink
	matcher *regex.Matcher
	place   int // of the current batch
	hasTurn bool
	err     error // ends the search

	scanner
	file     fileReader
	unpacker *extract.Unpacker
	decoder  *corpus.Reader
	reading  *corpus.Options // of the decoder
	read     Report
}

func (w *worker) work() error {
	defer func() { w.addToReport(w.read) }()
	for b := range w.batches {
		if w.matcher == nil && w.Pattern != nil {
			w.matcher = w.Pattern.NewMatcher()
		}
		w.place = b.place
		more := true
		for i := 0; i < len(b.files) && more; i++ {
			if more = w.search(&b.files[i]) && w.flushAbove(maxHeld); w.ctx.Err() != nil {
				return w.ctx.Err()
			}
		}
		if !w.flushAbove(0) {
			return w.err
		}
		if !more {
			return errEnough
		}
		w.turns.end(b.place, w.hasTurn)
		w.hasTurn = false
	}
	return w.ctx.Err()
}

// flushAbove flushes the sink if it holds more than limit, and reports whether the search goes on.
// The worker keeps the turn until its batch ends.
func (w *worker) flushAbove(limit int) bool {
	if w.err == nil && w.sink.Held() > limit {
		if w.hasTurn = w.hasTurn || w.turns.take(w.place); w.hasTurn {
			w.err = w.sink.Flush()
		} else {
			w.err = w.ctx.Err()
		}
	}
	return w.err == nil
}

// search hands one file to the sink, and reports whether that wants more.
func (w *worker) search(file *File) bool {
	if w.Pattern == nil || file.ruledOut {
		w.sink.Begin(file)
		return w.sink.End(Outcome{Bytes: file.size, BinaryOffset: -1})
	}
	source, err := w.open(file)
	if err != nil {
		w.failFile(file, err)
		return true
	}
	defer source.Close()
	w.read.FilesRead++
	w.sink.Begin(file)
	outcome, err := w.scan(file, source)
	if outcome.Failed = err != nil; outcome.Failed {
		w.failFile(file, err)
	}
	return w.sink.End(outcome)
}

func (w *worker) failFile(file *File, err error) {
	failure := &FileError{Path: file.Path(), Name: file.Name(), Reason: walk.Cause(err)}
	if skip, ok := errors.AsType[*corpus.SkipError](err); ok {
		failure.Reason, failure.NoText = skip.Reason, !skip.Retry
	}
	isGone := file.folder != nil && errors.Is(err, fs.ErrNotExist)
	if !isGone && w.ctx.Err() == nil {
		w.fail(failure)
	}
}
