using Hil.Models.Chips;
using Hil.Models.Cpus;
using Hil.Models.Media;

namespace Hil.Models.Boards.Files;

/// <summary>Reads a board file, as docs/board-files.md describes it.</summary>
internal static class BoardFile
{
    public const int Format = 1;

    private const int MostBytes = 1 << 20;

    /// <param name="links">Settings for links; the others keep their defaults.</param>
    public static BoardDescription Parse(string file, string text, IReadOnlyDictionary<string, string>? links = null)
    {
        YamlView root = YamlView.Parse(file, text);
        if (root["format"].Number(1, int.MaxValue) > Format)
        {
            throw root["format"].Error($"this hil reads board files up to format {Format}: install a newer one.");
        }

        root.Only(
            "format", "id", "name", "cpu", "clock", "glue", "floating-bus", "reset-time", "parts", "memory", "io", "links",
            "test-rom", "supplies", "switches", "interrupts", "nets", "disc", "probes", "connectors", "known-roms", "grade",
            "signals", "limits", "pulled-up", "driven", "codes");
        CpuType cpu = CpuType.Find(root["cpu"].Text)
            ?? throw root["cpu"].Error($"there is no such CPU: use one of {CpuType.Names}.");
        string id = root.Find("id")?.Text ?? Path.GetFileNameWithoutExtension(file);
        BoardDescription board = new(id, root.Find("name")?.Text ?? id, cpu)
        {
            Clock = root["clock"].Frequency(),
            Glue = root.Find("glue")?.OneOf(Glue.Names),
            FloatingBus = (byte?)root.Find("floating-bus")?.Hex(0xFF),
            Parts = [.. root["parts"].Entries.Select(entry => ReadPart(entry.Key.Text, entry.Value, root["parts"]))],
        };
        if (board.Parts.Sum(part => (long)part.Size) > 4 * MostBytes)
        {
            throw root["parts"].Error("the parts hold more than 4096K in all: check their sizes.");
        }

        board = AddMaps(board, root) with
        {
            ResetTime = root.Find("reset-time")?.Duration() ?? board.ResetTime,
            TestRom = root.Find("test-rom") is { } rom
                ? ReadTestRom(rom, board, root.EntriesOf("nets").Select(net => net.Key.Text))
                : null,
            Supplies = [.. root.EntriesOf("supplies").Select(entry => ReadSupply(entry.Key.Text, entry.Value))],
            Switches =
            [
                .. root.EntriesOf("switches")
                    .Select(entry => new SwitchRecipe(
                        entry.Key.Text,
                        [.. entry.Value.Only("on", "off")["on"].Items.Select(ReadStep)],
                        [.. entry.Value["off"].Items.Select(ReadStep)]
                    )),
            ],
            Interrupts = [.. root.EntriesOf("interrupts").Select(entry => ReadInterrupt(entry.Key, entry.Value, board))],
            PulledUp = [.. root.ItemsOf("pulled-up").Select(pin => ReadControlPin(pin, cpu))],
            Driven = [.. root.ItemsOf("driven").Select(pin => ReadControlPin(pin, cpu))],
            Nets = [.. root.EntriesOf("nets").Select(net => (net.Key.Text, net.Value.Text))],
            Disc = root.Find("disc") is { } disc ? ReadDisc(disc) : null,
            Codes = root.Find("codes") is { } codes ? BoardCodes.Read(codes, board) : board.Codes,
            Probes = [.. root.ItemsOf("probes").Select(advice => advice.Text)],
            Connectors =
            [
                .. root.EntriesOf("connectors")
                    .Select(connector => new Connector(
                        connector.Key.Text,
                        [.. connector.Value.Entries.Select(pin => (pin.Key.Text, pin.Value.Text))]
                    )),
            ],
            KnownRoms =
            [
                .. root.ItemsOf("known-roms")
                    .Select(known => new KnownRom(
                        known.Only("name", "size", "crc32")["name"].Text,
                        known["size"].As(ParseSize, "4K"),
                        known["crc32"].Hex(uint.MaxValue)
                    )),
            ],
        };
        return BoardLimits.Add(SetLinks(board, root, links ?? new Dictionary<string, string>()), root);
    }

    private static PartDescription ReadPart(string id, YamlView part, YamlView all)
    {
        part.Only("model", "name", "designators", "size", "clock", "mode", "dynamic", "refresh", "interrupt", "serves", "lane");
        PartDescription description = new(id, part["model"].OneOf(
        [
            "ram", "rom", "none", PartDescription.DataBuffer, PartDescription.AddressBuffer, PartDescription.Decoder,
            .. ChipCatalogue.Models,
        ]));
        if (!description.IsPath && (part.Find("serves") ?? part.Find("lane")) is { } misplaced)
        {
            throw misplaced.Error(
                "only a data-buffer, address-buffer or decoder serves other parts: change the model, or remove this.");
        }

        return description with
        {
            Name = part.Find("name")?.Text ?? id,
            Designators = [.. part.ItemsOf("designators").Select(item => item.Text)],
            Serves = [.. part.ItemsOf("serves").Select(item => item.OneOf(all.Entries.Select(entry => entry.Key.Text)))],
            Lane = part.Find("lane")?.Number(0, 1),
            Size = description.IsMemory ? part["size"].As(ParseSize, "2K or 256, up to 1024K") : 0,
            Clock = part.Find("clock")?.Frequency(),
            Mode = (byte?)part.Find("mode")?.Hex(0xFF),
            IsDynamic = part.Find("dynamic")?.OneOf("true", "false") == "true",
            Refresh = part.Find("refresh")?.Only("rows", "period") is { } need
                ? new RefreshNeed(int.Parse(need["rows"].OneOf("64", "128", "256")), need["period"].Duration())
                : null,
            Interrupt = part.Find("interrupt")?.OneOf("irq", "nmi") switch
            {
                "irq" => CpuLines.Interrupt,
                "nmi" => CpuLines.Nmi,
                _ => CpuLines.None,
            },
        };
    }

    private static int? ParseSize(string text) =>
        int.TryParse(text.TrimEnd('K', 'k'), out int count)
        && count * (char.IsLetter(text[^1]) ? 1024L : 1) is > 0 and <= MostBytes and var bytes
            ? (int)bytes
            : null;

    private static BoardDescription AddMaps(BoardDescription board, YamlView holder) => board with
    {
        Memory = [.. board.Memory, .. holder.ItemsOf("memory").Select(entry => ReadMapping(entry, board, board.Cpu.AddressBits))],
        Io = [.. board.Io, .. holder.ItemsOf("io").Select(entry => ReadMapping(entry, board, board.Cpu.IoBits))],
    };

    private static Mapping ReadMapping(YamlView entry, BoardDescription board, int addressBits)
    {
        entry.Only("range", "part", "offset", "repeat", "stride", "access", "waits", "when", "bank", "bit-chips");
        AddressRange range = entry["range"].As(AddressRange.Parse, "0000-7FFF");
        if (addressBits == 0 || range.Last >> addressBits != 0)
        {
            throw entry["range"].Error(addressBits == 0
                ? $"the {board.Cpu.Name} has no I/O space: move this to `memory`."
                : $"the range must end by {(1 << addressBits) - 1:X}.");
        }

        PartDescription part = board.FindPart(entry["part"].OneOf(board.Parts.Select(part => part.Id)))!;
        uint size = (uint)(part.IsMemory ? part.Size : RegisterCount(part) ?? 256);
        uint offset = entry.Find("offset")?.Hex(size - 1) ?? 0;
        return new Mapping(range, part.Id)
        {
            Offset = (int)offset,
            Repeat = (int)(entry.Find("repeat")?.Hex(size - offset) ?? 0),
            Stride = entry.Find("stride")?.Number(1, 2) ?? 1,
            Access = entry.Find("access")?.OneOf("read", "write") switch
            {
                "read" => Access.Read,
                "write" => Access.Write,
                _ => Access.Both,
            },
            Waits = entry.Find("waits")?.Number(0, 100) ?? 0,
            When = entry.Find("when")?.Text,
            Bank = entry.Find("bank")?.Text,
            BitChips = [.. entry.ItemsOf("bit-chips").Select(item => item.Text)],
        };
    }

    private static int? RegisterCount(PartDescription part) =>
        ChipCatalogue.Create(part.Model, new ChipClock(new BoardTime(1e6, isReference: true), 1e6))?.RegisterCount;

    private static Supply ReadSupply(string name, YamlView supply) => new(
        name,
        supply.Only("volts", "percent", "amps", "source")["volts"].Real(),
        supply["percent"].Real() / 100,
        supply.Find("amps")?.Real(),
        supply["source"].Text);

    private static Signal ReadInterruptLine(YamlView name, CpuType cpu) =>
        cpu.FindSignal(name.OneOf(cpu.Signals.Select(line => line.Name).Intersect(["IRQ", "INT", "INTR", "NMI"])))!;

    private static InterruptRecipe ReadInterrupt(YamlView line, YamlView recipe, BoardDescription board) => new(
        ReadInterruptLine(line, board.Cpu),
        [.. recipe.Only("from", "on", "off", "vector")["from"]
            .Items.Select(item => item.OneOf(board.Parts.Select(part => part.Id)))],
        [.. recipe["on"].Items.Select(ReadStep)],
        [.. recipe["off"].Items.Select(ReadStep)])
    { Vector = (byte?)recipe.Find("vector")?.Hex(0xFF) };

    private static Signal ReadControlPin(YamlView pin, CpuType cpu) =>
        cpu.FindSignal(pin.OneOf(cpu.Signals.Where(line => line.Bit >= CpuType.FirstControlBit).Select(line => line.Name)))!;

    private static BusStep ReadStep(YamlView step) =>
        step.Text.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [("in" or "read") and var verb, var place] when Quantity.ParseHex(place) is <= 0xFFFFF and var address =>
                new BusStep(verb == "in", address, null),
            [("out" or "write") and var verb, var place, var data]
                when Quantity.ParseHex(place) is <= 0xFFFFF and var address && Quantity.ParseHex(data) is <= 0xFF and var value
                => new BusStep(verb == "out", address, (byte)value),
            _ => throw step.Error(
                $"`{step.Text}` cannot be read: write it like `out 1D 10`, `in 1C`, `write FE30 0F` or `read FE30`."),
        };

    private static DiscGeometry ReadDisc(YamlView disc) =>
        new(
            disc.Only(
                    "encoding",
                    "bit-rate",
                    "rpm",
                    "tracks",
                    "sides",
                    "sectors",
                    "sector-size",
                    "first-sector",
                    "skew",
                    "catalogue"
                )["encoding"]
                .OneOf("FM", "MFM") == "FM"
                ? DiscEncoding.Fm
                : DiscEncoding.Mfm,
            disc["bit-rate"].Number(100_000, 1_000_000),
            disc["rpm"].Number(200, 720),
            disc["tracks"].Number(1, 84),
            disc["sides"].Number(1, 2),
            disc["sectors"].Number(1, 64),
            int.Parse(disc["sector-size"].OneOf("128", "256", "512", "1024")),
            disc["first-sector"].Number(0, 191),
            disc.Find("skew")?.Number(0, 63) ?? 0,
            disc.Find("catalogue")?.OneOf(Catalogues.Names));

    private static TestRom ReadTestRom(YamlView rom, BoardDescription board, IEnumerable<string> nets) => new(
        rom.Only("image", "disc", "error-codes", "stages")["image"].OneOf(BuiltIn.RomNames),
        rom.Find("disc")?.OneOf(BuiltIn.RomNames),
        [.. rom.ItemsOf("stages").Select(stage => new TestStage(
            (byte)stage.Only("code", "name", "part", "narrows", "within", "line", "needs")["code"].Hex(0xFE),
            stage["name"].Text,
            stage["part"].OneOf(board.Parts.Select(part => part.Id)),
            (byte?)stage.Find("narrows")?.Hex(0xFE))
        {
            Patience = stage.Find("within")?.Duration() ?? TestStage.UsualPatience,
            Line = stage.Find("line") is { } line ? ReadInterruptLine(line, board.Cpu) : null,
            Needs = [.. stage.ItemsOf("needs").Select(wire => wire.OneOf(
                nets.Concat(board.Cpu.Signals.Where(pin => pin.Bit >= CpuType.FirstControlBit).Select(pin => pin.Name))))],
        })],
        rom.Find("error-codes")?.OneOf("yes", "no") != "no");

    private static BoardDescription Resize(BoardDescription board, YamlView effect)
    {
        foreach ((YamlView name, YamlView size) in effect.EntriesOf("sizes"))
        {
            string id = name.OneOf(board.Parts.Where(part => part.IsMemory).Select(part => part.Id));
            PartDescription memory = board.FindPart(id)!;
            int bytes = size.As(ParseSize, "8K");
            PartDescription larger = bytes >= memory.Size
                ? memory with { Size = bytes }
                : throw size.Error("a link can only make a part larger: give its smallest size under `parts`.");
            board = board with { Parts = [.. board.Parts.Select(part => part == memory ? larger : part)] };
        }

        return board;
    }

    // An option such as 0-255 stands for each decimal number in it.
    private static bool Spans(string option, string setting) => option.Split('-') is [var first, var last]
        && uint.TryParse(first, out uint least) && uint.TryParse(last, out uint most)
        && uint.TryParse(setting, out uint number) && number >= least && number <= most;

    private static BoardDescription SetLinks(BoardDescription board, YamlView root, IReadOnlyDictionary<string, string> settings)
    {
        foreach ((YamlView name, YamlView link) in root.EntriesOf("links"))
        {
            link.Only("about", "default", "options");
            string[] options = [.. link["options"].Entries.Select(option => option.Key.Text)];
            string wanted = settings.GetValueOrDefault(name.Text) ?? link["default"].Text;
            string chosen = options.FirstOrDefault(option => option.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                ?? options.FirstOrDefault(option => Spans(option, wanted))
                ?? (settings.ContainsKey(name.Text)
                    ? throw new InputException($"--link {name.Text}={wanted}: use one of {string.Join(", ", options)}.")
                    : link["default"].OneOf(options));
            string setting = Spans(chosen, wanted) ? wanted : chosen;
            if (link["options"].Find(chosen)?.Only("clock", "sizes", "memory", "io") is { } effect)
            {
                board = AddMaps(Resize(board, effect), effect) with { Clock = effect.Find("clock")?.Frequency() ?? board.Clock };
            }

            board = board with
            {
                Links = [.. board.Links, new Link(name.Text, link.Find("about")?.Text ?? "", options, setting)],
            };
        }

        if (settings.Keys.FirstOrDefault(name => board.Links.All(link => link.Name != name)) is { } stranger)
        {
            throw new InputException(
                $"--link {stranger}: {board.Id} has no such link. `hil boards {board.Id}` lists those it has.");
        }

        return board;
    }
}
