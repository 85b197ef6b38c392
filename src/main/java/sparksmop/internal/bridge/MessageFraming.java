package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;

/**
 * The wire to Python. A frame is a length and so many bytes, with all numbers little-endian. A
 * message from Python is a frame of JSON, a frame for each array, and the length -1. A reply is one
 * frame of JSON.
 */
final class MessageFraming {
  static final ObjectMapper JSON = new ObjectMapper();
  private static final int END_OF_MESSAGE = -1;

  private final DataInputStream in;
  private final DataOutputStream out;
  private byte[] buffer = new byte[0];
  private boolean withinMessage;
  private int unread;

  MessageFraming(InputStream in, OutputStream out) {
    this.in = new DataInputStream(in);
    this.out = new DataOutputStream(out);
  }

  /** Waits for the next message, and reads its JSON. */
  JsonNode header() throws IOException {
    int length = next().limit();
    return JSON.readTree(buffer, 0, length);
  }

  double[] doubles() throws IOException {
    ByteBuffer frame = next();
    double[] numbers = new double[frame.remaining() / Double.BYTES];
    frame.asDoubleBuffer().get(numbers);
    return numbers;
  }

  int[] ints() throws IOException {
    ByteBuffer frame = next();
    int[] numbers = new int[frame.remaining() / Integer.BYTES];
    frame.asIntBuffer().get(numbers);
    return numbers;
  }

  /** A frame that holds a JSON array. */
  List<String> texts() throws IOException {
    int length = next().limit();
    return List.of(JSON.readValue(buffer, 0, length, String[].class));
  }

  /** For a reply, in which a long list of decimals would be slow. */
  static byte[] bytes(double[] numbers) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Double.BYTES * numbers.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(numbers);
    return bytes.array();
  }

  void reply(Object reply) throws IOException {
    // Python reads nothing until it has sent everything, even where its first row was refused.
    while (withinMessage) {
      in.readFully(new byte[unread]); // A pipe cannot skip.
      readLength();
    }
    buffer = new byte[0];
    byte[] json = JSON.writeValueAsBytes(reply);
    out.writeInt(Integer.reverseBytes(json.length));
    out.write(json);
    out.flush();
  }

  /** The next frame, which lasts until the one after it is read. */
  private ByteBuffer next() throws IOException {
    readLength();
    if (!withinMessage) {
      throw new IllegalStateException("the message lacks an array");
    }
    if (buffer.length < unread) {
      buffer = new byte[unread];
    }
    ByteBuffer frame = ByteBuffer.wrap(buffer, 0, unread).order(ByteOrder.LITTLE_ENDIAN);
    in.readFully(buffer, 0, unread);
    unread = 0;
    return frame;
  }

  private void readLength() throws IOException {
    int length = Integer.reverseBytes(in.readInt());
    withinMessage = length != END_OF_MESSAGE;
    unread = Math.max(0, length);
  }

  /** Python may hold millions of names, of which a result needs few. */
  List<String> askForNames(int[] columns) {
    try {
      reply(Map.of("namesWanted", columns));
      return List.of(JSON.convertValue(header().required("names"), String[].class));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
