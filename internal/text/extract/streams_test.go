package extract

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os/exec"
	"strings"
	"testing"
)

// pipe returns what a program writes, and its exit status.
func pipe(t *testing.T, input, program string, arguments ...string) (string, int) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program, "is not installed")
	}
	command := exec.Command(program, arguments...)
	command.Stdin = strings.NewReader(input)
	output, _ := command.Output()
	return string(output), command.ProcessState.ExitCode()
}

func expectText(t *testing.T, name, data, want string) {
	t.Helper()
	if format := Identify("", []byte(data)); !format.IsCompression() {
		t.Errorf("%s is taken for %s", name, format)
	} else if got, err := unpack([]byte(data)); string(got) != want || err != nil {
		t.Errorf("%s gives %.40q, %v; want %.40q", name, got, err, want)
	}
}

func TestStreamsAgreeWithThePrograms(t *testing.T) {
	// The exit status with which each program says that it wrote all and ignored the rest.
	for program, warning := range map[string]int{"gzip": 2, "bzip2": 0, "xz": 0, "zstd": 0} {
		t.Run(program, func(t *testing.T) {
			sea, _ := pipe(t, "sea ", program, "-1")
			otter, _ := pipe(t, "otter", program, "-1")
			empty, _ := pipe(t, "", program, "-1")
			for name, data := range map[string]string{
				"empty": empty, "several": empty + sea + empty + empty + otter + empty,
				"garbage": sea + "a signature\n", "two bytes": sea + "\r\n",
				"zeros and garbage":    sea + "\x00\x00\x00\x00junk",
				"one byte of a second": sea + otter[:1], "two bytes of a second": sea + otter[:2],
				"most of a second": sea + otter[:len(otter)-1],
				"cut and padded":   sea[:len(sea)-6] + strings.Repeat("\x00", 512),
			} {
				if want, status := pipe(t, data, program, "-d"); status == 0 || status == warning {
					expectText(t, name, data, want)
				} else if got, err := unpack([]byte(data)); err == nil {
					t.Errorf("%s gives %q, but the program refuses it", name, got)
				}
			}
			// Some of the programs refuse padding, or stop at it. Nothing is lost by reading on.
			for _, size := range []int{1, 2, 3, 4, 5, 512, 4096 - len(sea), 4095 - len(sea), 10240} {
				zeros := strings.Repeat("\x00", size)
				expectText(t, "padded", sea+zeros, "sea ")
				if program != "xz" || size%4 == 0 {
					expectText(t, "padded twice", sea+zeros+otter+zeros, "sea otter")
				}
			}
			// The last byte of a checksum may be zero, and is missed all the same.
			for whole, size := sea+otter, len(sea)+1; size < len(whole); size++ {
				if got, err := unpack([]byte(whole[:size])); err == nil {
					t.Errorf("cut at %d of %d, it gives %q", size, len(whole), got)
				}
			}
		})
	}
}

func TestStreamThatEndsInZerosIsNotCompleted(t *testing.T) {
	for name, whole := range map[string]string{
		"bzip2": "BZh9\x17rE8P\x90\x00\x00\x00\x00",
		"zstd":  zstdMagic + "\x00\x00\x21\x00\x00ab\x00\x00",
	} {
		if _, err := unpack([]byte(whole)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if got, err := unpack([]byte(whole[:len(whole)-1])); err == nil {
			t.Errorf("%s without its last byte gives %q", name, got)
		}
	}
}

func TestGzipHeaders(t *testing.T) {
	member := func(header gzip.Header, text string) string {
		return string(packed(text, func(w io.Writer) (io.WriteCloser, error) {
			z := gzip.NewWriter(w)
			z.Header = header
			return z, nil
		}))
	}
	long := strings.Repeat("n", 70_000)
	all := gzip.Header{Name: long, Comment: long, Extra: []byte(long[:65535])}
	header := []byte(member(all, "otter"))
	header[3] |= 2
	header, body := header[:10+2+65535+2*70_001], header[10+2+65535+2*70_001:]
	sum := uint16(crc32.ChecksumIEEE(header))
	checked := string(binary.LittleEndian.AppendUint16(bytes.Clone(header), sum)) + string(body)
	blocked := gzip.Header{Extra: []byte("BC\x02\x00\x1b\x00")}
	for name, data := range map[string]string{
		"name":     member(gzip.Header{Name: long[:512]}, "otter"),
		"comment":  member(gzip.Header{}, "ot") + member(gzip.Header{Comment: long}, "ter"),
		"all":      member(all, "otter"),
		"checksum": checked,
		"bgzip":    member(blocked, "ot") + member(blocked, "ter") + member(blocked, ""),
	} {
		expectText(t, name, data, "otter")
		if got, status := pipe(t, data, "gzip", "-d"); got != "otter" || status != 0 {
			t.Errorf("%s: gzip gives %q and status %d", name, got, status)
		}
	}
	if _, err := unpack([]byte(strings.Replace(checked, "nnn", "nmn", 1))); err == nil {
		t.Error("a damaged header passes its checksum")
	}
	whole := member(gzip.Header{}, "otters hold hands")
	for at := 10; at < len(whole); at++ {
		damaged := []byte(whole)
		damaged[at] ^= 4
		if got, err := unpack(damaged); err == nil && (string(got) != "otters hold hands" || at >= len(whole)-8) {
			t.Errorf("damaged at %d, it gives %q", at, got)
		}
	}
}

func TestSkippableFrames(t *testing.T) {
	skippable := func(kind byte, size int) string {
		header := binary.LittleEndian.AppendUint32([]byte{0x50 + kind, 0x2a, 0x4d, 0x18}, uint32(size))
		return string(header) + strings.Repeat("m", size)
	}
	otter, _ := pipe(t, "otter", "zstd")
	for name, data := range map[string]string{
		"first": skippable(0, 4) + otter, "last": otter + skippable(14, 9), "alone": skippable(3, 5),
		"several": skippable(15, 0) + skippable(1, 100_000) + otter + skippable(0, 4) + otter,
	} {
		want, status := pipe(t, data, "zstd", "-d")
		if expectText(t, name, data, want); status != 0 {
			t.Errorf("%s: zstd gives status %d", name, status)
		}
	}
	for head, want := range map[string]Format{
		skippable(0, 100_000)[:1000]: Zstd, skippable(0, 4) + "\x04\x22\x4d\x18 is LZ4": Text, "P*M\x18 is text": Text,
	} {
		if got := Identify("", []byte(head)); got != want {
			t.Errorf("%.20q is taken for %s", head, got)
		}
	}
	text := strings.Repeat("otters hold hands ", 300_000)
	parallel, _ := pipe(t, text, "pzstd", "-1", "-p", "2", "-c")
	expectText(t, "pzstd", parallel, text)
}
