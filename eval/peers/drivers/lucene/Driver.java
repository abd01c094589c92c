import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.en.PorterStemFilter;
import org.apache.lucene.analysis.util.CharTokenizer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopScoreDocCollector;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.QueryBuilder;
import org.apache.lucene.util.Version;

/** Runs Lucene for the benchmark. Package driver, beside this folder, describes the protocol. */
public final class Driver {
  private static final String BODY = "body";
  private static final String PATH = "path";
  private static final int TOP = 10;

  public static void main(String[] args) throws IOException {
    switch (args[0]) {
      case "version" -> System.out.println(Version.LATEST + " on Java " + System.getProperty("java.version"));
      case "index" -> index(Path.of(args[1]), Path.of(args[2]));
      case "merge" -> merge(Path.of(args[1]));
      case "serve" -> new Driver(Path.of(args[1])).serve(Files.readAllLines(Path.of(args[2])));
      default -> throw new IllegalArgumentException("unknown command " + args[0]);
    }
  }

  /**
   * Reads words as sigsearch and FTS5 do, so that a query matches the same files: runs of letters and digits,
   * stemmed, stop words included. EnglishAnalyzer drops stop words, and takes spin_lock for one word.
   */
  private static final class Words extends Analyzer {
    @Override
    protected TokenStreamComponents createComponents(String field) {
      var words = new CharTokenizer() {
        @Override
        protected boolean isTokenChar(int c) {
          return Character.isLetterOrDigit(c);
        }
      };
      return new TokenStreamComponents(words, new PorterStemFilter(new LowerCaseFilter(words)));
    }
  }

  private static IndexWriter writer(Path index) throws IOException {
    var config = new IndexWriterConfig(new Words()).setRAMBufferSizeMB(256).setUseCompoundFile(false);
    config.getMergePolicy().setNoCFSRatio(0);
    return new IndexWriter(new MMapDirectory(index), config);
  }

  private static void index(Path index, Path list) throws IOException {
    String[] names = new String(Files.readAllBytes(list), StandardCharsets.UTF_8).split("\0");
    var next = new AtomicInteger();
    try (IndexWriter writer = writer(index)) {
      IntStream.range(0, Runtime.getRuntime().availableProcessors()).parallel().forEach(worker -> {
        for (int i; (i = next.getAndIncrement()) < names.length; ) {
          add(writer, names[i]);
        }
      });
    }
  }

  private static void add(IndexWriter writer, String name) {
    try (Reader text = new InputStreamReader(Files.newInputStream(Path.of(name)), StandardCharsets.UTF_8)) {
      var document = new Document();
      document.add(new StoredField(PATH, name));
      document.add(new TextField(BODY, text));
      writer.addDocument(document);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void merge(Path index) throws IOException {
    try (IndexWriter writer = writer(index)) {
      writer.forceMerge(1);
    }
  }

  private final QueryBuilder builder = new QueryBuilder(new Words());
  private final IndexSearcher searcher;
  // Held in memory, because decompressing ten stored fields can take longer than the search.
  private final String[] paths;
  // Kept, so that the compiler cannot discard the search.
  private volatile List<String> best;

  private Driver(Path index) throws IOException {
    var reader = DirectoryReader.open(new MMapDirectory(index));
    searcher = new IndexSearcher(reader);
    searcher.setQueryCache(null);
    paths = new String[reader.maxDoc()];
    for (int i = 0; i < paths.length; i++) {
      paths[i] = reader.document(i).get(PATH);
    }
  }

  private void serve(List<String> queries) throws IOException {
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String request; (request = requests.readLine()) != null; ) {
      var answer = new StringJoiner(" ");
      for (String line : queries) {
        String[] query = line.split("\t");
        long number = request.equals("count") ? searcher.count(parse(query[0], query[1])) : time(query[0], query[1]);
        answer.add(Long.toString(number));
      }
      System.out.println(answer);
    }
  }

  private long time(String kind, String words) throws IOException {
    long started = System.nanoTime();
    // With no total to count, block-max WAND may skip from the tenth hit on.
    var collector = TopScoreDocCollector.create(TOP, TOP);
    searcher.search(parse(kind, words), collector);
    best = Arrays.stream(collector.topDocs().scoreDocs).map(hit -> paths[hit.doc]).toList();
    return System.nanoTime() - started;
  }

  private Query parse(String kind, String words) {
    return switch (kind) {
      case "phrase", "hard" -> builder.createPhraseQuery(BODY, words);
      case "or" -> builder.createBooleanQuery(BODY, words, Occur.SHOULD);
      default -> builder.createBooleanQuery(BODY, words, Occur.MUST);
    };
  }
}
