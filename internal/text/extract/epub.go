package extract

import (
	"context"
	"errors"
	"io"
	"path"
	"strings"
)

func isEPUB(s sample) bool { return s.hasMediaType("application/epub+zip") }

func namedEPUB(s sample) bool { return s.startsWith(zipMagic) && s.named(".epub") }

func convertEPUB(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, (*container).epub)
}

func (c *container) epub(out *layout) error {
	chapters, err := c.spine()
	if err != nil {
		return err
	}
	locked, err := c.encryptedParts()
	if err != nil {
		return err
	}
	for _, name := range chapters {
		if locked[name] {
			return encrypted()
		}
		chapter := page{layout: out, inBook: true}
		out.separate(lineGap)
		if err := c.scan(name, chapter.token); err != nil {
			return err
		}
	}
	return nil
}

// spine returns the names of a book's chapters in reading order.
func (c *container) spine() ([]string, error) {
	var contents string
	err := c.elements("meta-inf/container.xml", func(element string, attributes map[string]string) {
		if element == "rootfile" && contents == "" {
			contents = c.resolve("", attributes["full-path"])
		}
	})
	if err != nil {
		return nil, err
	}
	var order []string
	items := map[string]string{}
	err = c.elements(contents, func(element string, attributes map[string]string) {
		media := attributes["media-type"]
		if element == "item" && (!strings.HasPrefix(media, "image/") || strings.HasSuffix(media, "xml")) {
			items[attributes["id"]] = c.resolve(path.Dir(contents), attributes["href"])
		} else if element == "itemref" {
			order = append(order, attributes["idref"])
		}
	})
	if err != nil {
		return nil, err
	}
	// Books often list a cover that they lack, and reading programs pass over it.
	var chapters []string
	seen := map[string]bool{}
	for _, id := range order {
		if name := items[id]; c.parts[name] != nil && !seen[name] {
			chapters, seen[name] = append(chapters, name), true
		}
	}
	if chapters == nil {
		return nil, errors.New("it has no chapters")
	}
	return chapters, nil
}

// encryptedParts returns the names of the parts that are encrypted. Often those are just the fonts.
func (c *container) encryptedParts() (map[string]bool, error) {
	const list = "meta-inf/encryption.xml"
	locked := map[string]bool{}
	if c.parts[list] == nil {
		return locked, nil
	}
	return locked, c.elements(list, func(element string, attributes map[string]string) {
		if element == "cipherreference" {
			locked[c.resolve("", attributes["uri"])] = true
		}
	})
}
