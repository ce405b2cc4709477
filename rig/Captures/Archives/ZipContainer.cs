using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Hil.Models;
using Hil.Rig.Captures.Streams;

namespace Hil.Rig.Captures.Archives;

/// <summary>The members of a zip file, checked against their CRCs. One that has lost its end is read from the front.</summary>
internal sealed class ZipContainer : IDisposable
{
    private const int LocalHeaderBytes = 30;

    private readonly Dictionary<string, Member> members = [];
    private readonly Stream file;
    private readonly CaptureOrigin origin;

    public ZipContainer(Stream file, CaptureOrigin origin)
    {
        this.file = file;
        this.origin = origin;
        try
        {
            foreach (ZipArchiveEntry entry in new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true).Entries)
            {
                members[entry.FullName] = new Member(entry.Open, entry.Crc32);
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            IsCutShort = true;
            origin.Warn("the file is cut short; it is read as far as it goes.");
            members.Clear();
            ListFromFront();
        }
    }

    public bool IsCutShort { get; }

    public IEnumerable<string> Names => members.Keys;

    private static ReadOnlySpan<byte> Signature => "PK\x03\x04"u8;

    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith(Signature);

    public bool Contains(string name) => members.ContainsKey(name);

    /// <summary>The named members, one after another.</summary>
    public Stream Open(IEnumerable<string> names, bool closesContainer = false) => new Chain(this, new(names), closesContainer);

    public string ReadText(string name)
    {
        using Stream stream = Open([name]);
        byte[] text = [];
        int length = 0;
        while (length == text.Length && length < CaptureLimits.LineBytes)
        {
            Array.Resize(ref text, Math.Max(1 << 12, 2 * length));
            length += stream.ReadAtLeast(text.AsSpan(length), text.Length - length, throwOnEndOfStream: false);
        }

        return length < text.Length
            ? Encoding.UTF8.GetString(text, 0, length)
            : throw origin.Error($"its '{name}' is over {text.Length >> 20} MB, which no capture's is. Save the capture again.");
    }

    public void Dispose() => file.Dispose();

    // Wild offsets and sizes in a damaged directory surface as any of these.
    private static bool IsDamage(Exception error) =>
        error is InvalidDataException or IOException or ArgumentException or NotSupportedException;

    private void ListFromFront()
    {
        Span<byte> header = stackalloc byte[LocalHeaderBytes];
        for (long at = 0; at + LocalHeaderBytes <= file.Length;)
        {
            file.Position = at;
            file.ReadExactly(header);
            int nameLength = BinaryPrimitives.ReadUInt16LittleEndian(header[26..]);
            long start = at + LocalHeaderBytes + nameLength + BinaryPrimitives.ReadUInt16LittleEndian(header[28..]);
            if (!Recognises(header) || start > file.Length)
            {
                return;
            }

            byte[] name = new byte[nameLength];
            file.ReadExactly(name);
            bool deflated = header[8] != 0, sizeFollowsData = (header[6] & 8) != 0;
            long end = sizeFollowsData ? long.MaxValue : start + BinaryPrimitives.ReadUInt32LittleEndian(header[18..]);
            Stream OpenMember()
            {
                Window packed = new(file, start, end);
                return deflated ? new DeflateStream(packed, CompressionMode.Decompress) : packed;
            }

            uint? crc = end <= file.Length ? BinaryPrimitives.ReadUInt32LittleEndian(header[14..]) : null;
            members[Encoding.UTF8.GetString(name)] = new Member(OpenMember, crc);
            at = Math.Min(end, file.Length);
        }
    }

    private sealed record Member(Func<Stream> Open, uint? Crc);

    private sealed class Window(Stream file, long position, long end) : ForwardStream
    {
        public override int Read(Span<byte> buffer)
        {
            file.Position = position;
            int count = file.Read(buffer[..(int)Math.Min(buffer.Length, end - position)]);
            position += count;
            return count;
        }
    }

    private sealed class Chain(ZipContainer zip, Queue<string> names, bool closesContainer) : ForwardStream
    {
        private readonly Crc32 crc = new();
        private Stream? current;

        public override int Read(Span<byte> buffer)
        {
            while (!buffer.IsEmpty && names.TryPeek(out string? name))
            {
                Member member = zip.members[name];
                try
                {
                    current ??= member.Open();
                    if (current.Read(buffer) is > 0 and int count)
                    {
                        crc.Append(buffer[..count]);
                        return count;
                    }
                }
                catch (Exception error) when (IsDamage(error))
                {
                    throw Damaged(name);
                }

                if (member.Crc is { } expected && expected != crc.GetCurrentHashAsUInt32())
                {
                    throw Damaged(name);
                }

                crc.Reset();
                current.Dispose();
                current = null;
                names.Dequeue();
            }

            return 0;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                current?.Dispose();
                if (closesContainer)
                {
                    zip.Dispose();
                }
            }

            base.Dispose(disposing);
        }

        private InputException Damaged(string name) =>
            zip.origin.Error($"its part '{name}' is damaged. Copy or save the capture again.");
    }
}
