package extract

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

func sectionOf(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func unpack(data []byte) ([]byte, error) {
	content, err := new(Unpacker).Open(Identify("", data), sectionOf(data))
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(io.LimitReader(content, 8<<20))
}

func packed(text string, newWriter func(io.Writer) (io.WriteCloser, error)) []byte {
	var data bytes.Buffer
	w, _ := newWriter(&data)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return data.Bytes()
}

func xzOf(text string, config xz.WriterConfig) []byte {
	config.DictCap = 1 << 12
	return packed(text, func(w io.Writer) (io.WriteCloser, error) { return config.NewWriter(w) })
}

// withLargestWindow makes the first block ask for 4 GiB.
func withLargestWindow(stream []byte) []byte {
	header := stream[12:24]
	header[4] = 40
	binary.LittleEndian.PutUint32(header[8:], crc32.ChecksumIEEE(header[:8]))
	return stream
}

func TestXZAgreesWithTheProgram(t *testing.T) {
	if _, err := exec.LookPath("xz"); err != nil {
		t.Skip("xz is not installed")
	}
	// Noise is stored in plain chunks. Its second copy needs the whole window.
	noise := make([]byte, 150_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	text := slices.Concat(noise, bytes.Repeat([]byte("sea otter "), 220_000), noise)
	for options, refusal := range map[string]string{
		"-2": "", "-0 --check=none": "", "-0 --check=crc32 -T2 --block-size=1MiB": "", "-0 --check=sha256": "",
		"--x86 --lzma2=preset=0": "filter other than LZMA2",
	} {
		command := exec.Command("xz", strings.Fields(options)...)
		command.Stdin = bytes.NewReader(text)
		data, err := command.Output()
		if err != nil {
			t.Fatal(err)
		}
		got, err := unpack(data)
		if refusal == "" && (err != nil || !bytes.Equal(got, text)) || !strings.Contains(fmt.Sprint(err), refusal) {
			t.Errorf("xz %s gives %d of %d bytes, %v", options, len(got), len(text), err)
		}
	}
}

func TestXZStreamsInARow(t *testing.T) {
	padding := make([]byte, 8)
	sea, empty := xzOf("sea ", xz.WriterConfig{}), xzOf("", xz.WriterConfig{})
	data := slices.Concat(sea, padding, empty, xzOf("otter", xz.WriterConfig{BlockSize: 2}), padding)
	if got, err := unpack(data); string(got) != "sea otter" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestXZDamageNeverChangesTheText(t *testing.T) {
	const text = "otters hold hands"
	whole := xzOf(text, xz.WriterConfig{BlockSize: 10})
	for at := len(xzMagic); at < len(whole); at++ {
		if got, err := unpack(whole[:at]); err == nil {
			t.Errorf("cut at %d, it gives %q", at, got)
		}
		damaged := slices.Clone(whole)
		damaged[at] ^= 4
		if got, err := unpack(damaged); err == nil && string(got) != text {
			t.Errorf("damaged at %d, it gives %q", at, got)
		}
	}
}

func TestXZWindowsAreBounded(t *testing.T) {
	first := xzOf("sea ", xz.WriterConfig{})
	data := slices.Concat(first, withLargestWindow(xzOf("otter", xz.WriterConfig{})))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got, err := unpack(data)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; string(got) != "sea otter" || err != nil || used > 1<<20 {
		t.Errorf("got %q, %v, with %d bytes", got, err, used)
	}

	const chunkOf2MiB = "\x9f\xff\xff\x00\x00x"
	large := slices.Concat(data[:len(first)+24], bytes.Repeat([]byte(chunkOf2MiB), maxWindow>>21+1))
	if _, err := unpack(large); !strings.Contains(fmt.Sprint(err), "MiB of memory") {
		t.Errorf("a block that needs its window gives %v", err)
	}
}

// FuzzUnpack wants no panic from any format, and from xz the text that its module's reader gives.
func FuzzUnpack(f *testing.F) {
	text := strings.Repeat("otters hold hands ", 5)
	f.Add(xzOf(text, xz.WriterConfig{BlockSize: 50}))
	f.Add(xzOf(text, xz.WriterConfig{NoCheckSum: true}))
	f.Add(packed(text, func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }))
	f.Add(packed(text, func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) }))
	f.Add([]byte("BZh91AY&SYF\x00\x8e)\x00\x00\x01A\x80\x00\x10\x02\x00\x94\x00" +
		" \x000\xcd\x00\xc3A\xa9w\x17rE8P\x90F\x00\x8e)"))
	f.Fuzz(func(t *testing.T, data []byte) {
		format := Identify("", data)
		if !format.IsCompression() {
			return
		}
		got, err := unpack(data)
		if err != nil || format != XZ {
			return
		}
		if peer, err := (xz.ReaderConfig{DictCap: 1 << 12}).NewReader(bytes.NewReader(data)); err == nil {
			if want, err := io.ReadAll(io.LimitReader(peer, 8<<20)); err == nil && !bytes.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	})
}
