using CsCheck;
using Hil.Models;
using Hil.Rig.Captures;
using Hil.Rig.Lockstep;
using Hil.Rig.Pins;

namespace Hil.Tests.Rig.Pins;

/// <summary>Each path that takes many samples at once, against a plain loop.</summary>
[TestClass]
public sealed class VectorPathTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    [TestMethod]
    public void EdgesAreWhereAWatchedLineDiffersFromTheWordBefore() => Gen.Select(Gen.Int[0, 300], Gen.ULong, Gen.Int).Sample(
        (length, lines, seed) =>
        {
            Random random = new(seed);
            ulong word = 0;
            ulong[] words = [.. Enumerable.Range(0, length + 1).Select(_ => word ^= (ulong)random.Next(2) << random.Next(64))];
            int[] expected = [.. Enumerable.Range(0, length).Where(i => ((words[i] ^ words[i + 1]) & lines) != 0)];
            List<int> found = [];
            foreach (int index in new PinEdges(words.AsSpan(1), lines, words[0]))
            {
                found.Add(index);
            }

            CollectionAssert.AreEqual(expected, found);
            Assert.AreEqual(expected.Length, PinEdges.Count(words, lines));
        },
        seed: Seed, iter: 300, threads: 1);

    [TestMethod]
    public void ShiftingMovesEachLevelToItsSignalsBit() => Gen.Select(Gen.Int[1, 8], Gen.Int[40, 200], Gen.Int).Sample(
        (unitSize, length, seed) =>
        {
            Random random = new(seed);
            Connection[] probes = RandomProbes(random, unitSize);
            byte[] units = RandomBytes(random, unitSize * length);
            ulong[] words = new ulong[length];
            int done = new PinShifter(probes, unitSize).Gather(units, words);

            Assert.IsGreaterThan(length - 32, done);
            CollectionAssert.AreEqual(Plainly(probes, units, unitSize)[..done], words[..done]);
        },
        seed: Seed, iter: 200, threads: 1);

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    [DataRow(9)]
    public void AStreamShowsTheSameWordsHoweverTheyAreAskedFor(int unitSize)
    {
        // Longer than the stream's memory, so that it wraps round.
        const int Length = 1_700_003;
        Random random = new(unitSize);
        Connection[] probes = [.. RandomProbes(random, unitSize).Take(4)];
        byte[] units = RandomBytes(random, unitSize * Length);
        ulong[] expected = Plainly(probes, units, unitSize);
        using MemoryCapture capture = new(units, unitSize, Channel.Unnamed(8 * unitSize), null);
        PinStream pins = new(PinSource.Of(capture, new PinGatherer(probes, unitSize)));
        while (pins.Advance())
        {
            Assert.IsTrue(pins.Block.SequenceEqual(expected.AsSpan((int)pins.Start..(int)pins.End)));
            long sample = random.NextInt64(pins.Start - PinStream.Reach, pins.End + PinStream.Reach);
            Assert.AreEqual(expected[Math.Clamp(sample, 0, Length - 1)], pins[sample]);
            int from = (int)Math.Max(0, pins.Start - random.Next(PinStream.LongestExcerpt));
            Assert.IsTrue(pins.View(from, 5000).SequenceEqual(expected.AsSpan(from..Math.Min(from + 5000, Length))));
        }

        Assert.AreEqual(Length, pins.End);
    }

    [TestMethod]
    public void AStreamNotesEveryLevelThatItShows() => Gen.Select(Gen.Int[1, 5000], Gen.Int).Sample(
        (length, seed) =>
        {
            Random random = new(seed);
            ulong[] words = [.. Enumerable.Repeat((ulong)random.NextInt64(), length)];
            words[random.Next(length)] ^= 1UL << random.Next(64);
            words[^1] ^= 1UL << random.Next(64);
            PinStream pins = new(words);
            while (pins.Advance())
            {
            }

            Assert.AreEqual(words.Aggregate((a, b) => a | b), pins.SeenHigh);
            Assert.AreEqual(~words.Aggregate((a, b) => a & b), pins.SeenLow);
        },
        seed: Seed, iter: 100, threads: 1);

    [TestMethod]
    public void ActivityCountsWhatEachChannelDoes() => Gen.Select(Gen.Int[1, 20], Gen.Int[1, 20_000], Gen.Int).Sample(
        (unitSize, length, seed) =>
        {
            Random random = new(seed);
            byte[] units = RandomBytes(random, unitSize * length);
            for (int i = unitSize; i < units.Length; i++)
            {
                units[i] = random.Next(50) == 0 ? units[i] : units[i - unitSize];
            }

            using MemoryCapture capture = new(units, unitSize, Channel.Unnamed(8 * unitSize), null);
            Activity activity = Activity.Of(capture);
            foreach (Channel channel in (Channel[])[capture.Channels[random.Next(8 * unitSize)], capture.Channels[^1]])
            {
                int Level(int sample) => (units[(sample * unitSize) + (channel.Number / 8)] >> (channel.Number % 8)) & 1;
                int[] edges = [.. Enumerable.Range(1, length - 1).Where(sample => Level(sample) != Level(sample - 1))];
                long? shortest = edges.Zip(edges.Skip(1), (first, second) => (long?)(second - first)).Min();
                Assert.AreEqual(
                    new ChannelActivity(channel, edges.Length, Enumerable.Range(0, length).Sum(Level), shortest),
                    activity.For(channel));
            }
        },
        seed: Seed, iter: 30, threads: 1);

    private static byte[] RandomBytes(Random random, int count)
    {
        byte[] bytes = new byte[count];
        random.NextBytes(bytes);
        return bytes;
    }

    private static Connection[] RandomProbes(Random random, int unitSize) =>
    [
        .. Enumerable.Range(0, 64).OrderBy(_ => random.Next()).Zip(
            Channel.Unnamed(8 * unitSize).OrderBy(_ => random.Next()).Take(random.Next(4, 64)),
            (bit, channel) => new Connection(new Signal($"S{bit}", bit), channel, random.Next(2) == 0)),
    ];

    private static ulong[] Plainly(Connection[] probes, byte[] units, int unitSize)
    {
        ulong[] words = new ulong[units.Length / unitSize];
        foreach ((Signal signal, Channel channel, bool inverted) in probes)
        {
            for (int i = 0; i < words.Length; i++)
            {
                bool high = ((units[(i * unitSize) + (channel.Number / 8)] >> (channel.Number % 8)) & 1) != 0;
                words[i] |= high != inverted ? signal.Mask : 0;
            }
        }

        return words;
    }
}
