using System.Text.Json;
using Hil.Models.Cpus;

namespace Hil.Tests.Models.Cpus;

[TestClass]
public sealed class Mos6502VectorTests
{
    // Bits 4 and 5 of P are not in the chip; what is pushed for them is checked in the cycles.
    private const uint RealFlags = 0xCF;

    [TestMethod]
    public void EveryVectorMatchesOnEveryCycle()
    {
        Mos6502Bench bench = new();
        foreach (string file in Corpus.Files("vectors/6502", ".json"))
        {
            using JsonDocument cases = JsonDocument.Parse(Corpus.ReadBytes(file));
            Assert.IsGreaterThan(0, cases.RootElement.GetArrayLength(), file);
            foreach (JsonElement vector in cases.RootElement.EnumerateArray())
            {
                Check(bench, vector);
            }
        }
    }

    private static JsonElement Field(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out JsonElement value) ? value : parent.GetProperty(name.ToLowerInvariant());

    private static Mos6502State StateOf(JsonElement json) => new()
    {
        Pc = Field(json, "PC").GetUInt32(),
        S = Field(json, "S").GetUInt32(),
        A = Field(json, "A").GetUInt32(),
        X = Field(json, "X").GetUInt32(),
        Y = Field(json, "Y").GetUInt32(),
        P = Field(json, "P").GetUInt32() & RealFlags,
    };

    private static void Check(Mos6502Bench bench, JsonElement vector)
    {
        string name = Field(vector, "Name").GetString()!;
        foreach (JsonElement cell in Field(Field(vector, "Initial"), "RAM").EnumerateArray())
        {
            bench.Memory[cell[0].GetInt32()] = cell[1].GetByte();
        }

        bench.Cycles.Clear();
        bench.Cpu.State = StateOf(Field(vector, "Initial"));
        bench.Cpu.Step();

        Mos6502State want = StateOf(Field(vector, "Final")), got = bench.Cpu.State;
        Assert.AreEqual((want.Pc, want.S, want.A, want.X, want.Y, want.P), (got.Pc, got.S, got.A, got.X, got.Y, got.P), name);
        IEnumerable<(int, int, bool)> cycles = Field(vector, "Cycles").EnumerateArray()
            .Select(cycle => (cycle[0].GetInt32(), cycle[1].GetInt32(), cycle[2].ValueEquals("write")));
        CollectionAssert.AreEqual(cycles.ToList(), bench.Cycles, name);
        IEnumerable<JsonElement> ram = Field(Field(vector, "Final"), "RAM").EnumerateArray();
        Assert.IsTrue(ram.All(cell => bench.Memory[cell[0].GetInt32()] == cell[1].GetByte()), name);
    }
}
