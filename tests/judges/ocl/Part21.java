import java.math.BigInteger;
import java.util.*;
import java.util.regex.*;

/** Reads the instances in a file of ISO 10303-21, or in its data lines alone. */
final class Part21 {
  /** An entity with its values, or a defined type with its one value. */
  record Typed(String name, List<Object> values) {}
  record Reference(String id) {}
  record Item(String name) {}

  private static final Pattern TOKEN =
      Pattern.compile("/\\*.*?\\*/|'(?:[^']++|'')*+'|\"\\w*\"|[#\\w.+-]+|\\S", Pattern.DOTALL);
  private static final Pattern WIDE = Pattern.compile("\\\\X2\\\\(\\p{XDigit}+)\\\\X0\\\\|\\\\\\\\");
  private final Deque<String> tokens = new ArrayDeque<>();

  /** By id, the parts of each instance: one, or several if it is complex. `$` and `*` are null. */
  static Map<String, List<Typed>> read(String text) {
    Part21 reader = new Part21();
    TOKEN.matcher(text).results().map(MatchResult::group).filter(token -> !token.startsWith("/*"))
        .forEach(reader.tokens::add);
    Map<String, List<Typed>> instances = new LinkedHashMap<>();
    while (!reader.tokens.isEmpty()) {
      String id = reader.tokens.pop();
      if (id.startsWith("#") && reader.skip("=") && instances.put(id, reader.parts()) != null) {
        throw new IllegalArgumentException(id + " is there twice");
      }
    }
    return instances;
  }

  private boolean skip(String token) {
    return token.equals(tokens.peek()) && tokens.pop() != null;
  }

  private List<Typed> parts() {
    if (!skip("(")) return List.of(typed(tokens.pop()));
    List<Typed> parts = new ArrayList<>();
    while (!skip(")")) parts.add(typed(tokens.pop()));
    return parts;
  }

  private Typed typed(String name) {
    if (!skip("(")) throw new IllegalArgumentException("no ( after " + name);
    return new Typed(name, list());
  }

  private List<Object> list() {
    List<Object> values = new ArrayList<>();
    while (!skip(")")) {
      values.add(value(tokens.pop()));
      skip(",");
    }
    return values;
  }

  private Object value(String token) {
    char first = token.charAt(0);
    return switch (first) {
      case '$', '*' -> null;
      case '(' -> list();
      case '#' -> new Reference(token);
      case '.' -> new Item(inner(token));
      case '\'' -> text(inner(token));
      case '"' -> bits(inner(token));
      default -> Character.isLetter(first) ? typed(token) : Double.valueOf(token);
    };
  }

  private static String inner(String token) {
    return token.substring(1, token.length() - 1);
  }

  private static String text(String written) {
    return WIDE.matcher(written.replace("''", "'")).replaceAll(match -> Matcher.quoteReplacement(
        match.group(1) == null ? "\\"
            : new String(HexFormat.of().parseHex(match.group(1)), java.nio.charset.StandardCharsets.UTF_16BE)));
  }

  /** The first digit says how many bits of the rest are padding. */
  private static String bits(String digits) {
    return new BigInteger("1" + digits.substring(1), 16).toString(2).substring(1 + digits.charAt(0) - '0');
  }
}
