using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using Hil.Models;
using Hil.Rig.Captures;

namespace Hil.Tests.Rig.Captures;

/// <summary>A whole capture in memory. Bit n of a sample is the nth channel, whatever its number.</summary>
internal sealed record SampleSet(string[] Names, ulong[] Samples, double? Rate)
{
    public string Format { get; init; } = "";

    public string Warnings { get; init; } = "";

    public long[] Gaps { get; init; } = [];

    /// <summary>The samples at which something changes, with the first and the last.</summary>
    public IEnumerable<int> Changes =>
        Enumerable.Range(0, Samples.Length).Where(i => i == 0 || i == Samples.Length - 1 || Samples[i] != Samples[i - 1]);

    public static SampleSet Of(string path, CaptureOptions? options = null) =>
        Of(CaptureReader.Open(path, options ?? new(), Stream.Null));

    public static SampleSet Of(byte[] piped, CaptureOptions? options = null) =>
        Of(CaptureReader.Open("-", options ?? new(), new Trickle(piped)));

    public static SampleSet OfText(string text, CaptureOptions? options = null) => Of(Encoding.UTF8.GetBytes(text), options);

    public static string Refusal(string text, CaptureOptions? options = null) =>
        Assert.ThrowsExactly<InputException>(() => OfText(text, options)).Message;

    public static SampleSet Of(Capture capture)
    {
        using (capture)
        {
            List<ulong> samples = [];
            int[] numbers = [.. capture.Channels.Take(64).Select(channel => channel.Number)];
            byte[] units = new byte[10_007];
            for (int count, size = capture.UnitSize; (count = capture.Read(units)) > 0;)
            {
                for (int at = 0; at < count * size; at += size)
                {
                    ulong sample = 0;
                    for (int bit = 0; bit < numbers.Length; bit++)
                    {
                        sample |= (ulong)((units[at + (numbers[bit] >> 3)] >> (numbers[bit] & 7)) & 1) << bit;
                    }

                    samples.Add(sample);
                }
            }

            return new SampleSet([.. capture.Channels.Select(channel => channel.Name)], [.. samples], capture.Rate)
            {
                Format = capture.Format,
                Warnings = string.Join('\n', capture.Warnings),
                Gaps = [.. capture.Gaps],
            };
        }
    }

    /// <summary>Levels that hold for one to five samples.</summary>
    public static SampleSet Random(int channels, int length, double? rate, int seed = 1)
    {
        Random random = new(seed);
        ulong level = 0;
        ulong Next() =>
            level = random.Next(5) < 2 ? (ulong)random.NextInt64(long.MinValue, long.MaxValue) >> (64 - channels) : level;
        return new([.. Enumerable.Range(0, channels).Select(i => $"P{i}")], [.. Enumerable.Range(0, length).Select(_ => Next())],
            rate);
    }

    public static byte[] Gzip(byte[] content)
    {
        using MemoryStream packed = new();
        using (GZipStream stream = new(packed, CompressionLevel.Fastest))
        {
            stream.Write(content);
        }

        return packed.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] members)
    {
        using MemoryStream packed = new();
        using (ZipArchive archive = new(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in members)
            {
                using Stream stream = archive.CreateEntry(name).Open();
                stream.Write(content);
            }
        }

        return packed.ToArray();
    }

    public static byte[] SigrokCli(params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo("sigrok-cli", arguments) { RedirectStandardOutput = true })!;
        using MemoryStream output = new();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        Assert.AreEqual(0, process.ExitCode, $"sigrok-cli {string.Join(' ', arguments)}");
        return output.ToArray();
    }

    public string Save(string path)
    {
        int size = (Names.Length + 7) / 8;
        using CaptureWriter writer = CaptureWriter.Create(path, [.. Names.Select((name, i) => new Channel(i, name))], size, Rate);
        foreach (ulong[] part in Samples.Chunk(1000))
        {
            writer.Write([.. part.SelectMany(sample => BitConverter.GetBytes(sample).Take(size))]);
        }

        writer.Commit();
        return path;
    }

    public string Bits(int sample, string separator) =>
        string.Join(separator, Names.Select((_, bit) => (Samples[sample] >> bit) & 1));

    public void AssertSamples(SampleSet actual, string context = "")
    {
        Assert.HasCount(Samples.Length, actual.Samples, context);
        Assert.AreEqual(Samples.Length, Samples.AsSpan().CommonPrefixLength(actual.Samples),
            $"The first sample that differs. {context}");
    }

    public void AssertSame(SampleSet actual, string context = "")
    {
        AssertSamples(actual, context);
        CollectionAssert.AreEqual(Names, actual.Names, context);
        Assert.AreEqual(Rate, actual.Rate, context);
    }

    /// <summary>A pipe: it cannot seek, and gives its bytes in awkward amounts.</summary>
    private sealed class Trickle(byte[] content) : Hil.Rig.Captures.Streams.ForwardStream
    {
        private int position;

        public override int Read(Span<byte> buffer)
        {
            int count = Math.Min(Math.Min(buffer.Length, 3 + (position % 4093)), content.Length - position);
            content.AsSpan(position, count).CopyTo(buffer);
            position += count;
            return count;
        }
    }
}
