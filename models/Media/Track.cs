namespace Hil.Models.Media;

/// <summary>One revolution, byte by byte, with gaps, address marks and CRCs as they lie on the disc.</summary>
internal sealed class Track(DiscEncoding encoding, int length)
{
    public const byte IdMark = 0xFE, DataMark = 0xFB, DeletedDataMark = 0xF8, MfmSync = 0xA1;

    // A byte recorded with clock pulses left out: on purpose in a mark, or by a flaw.
    private const ushort MissingClock = 0x100;

    private readonly ushort[] cells = new ushort[length];
    private IdField[]? ids;

    public DiscEncoding Encoding { get; } = encoding;

    public int Length => cells.Length;

    /// <summary>The zeros before each field.</summary>
    public int SyncLength => Encoding == DiscEncoding.Fm ? 6 : 12;

    /// <summary>An address mark, with the sync bytes that lead it in MFM.</summary>
    public int MarkLength => Encoding == DiscEncoding.Fm ? 1 : 4;

    /// <summary>From the end of an ID field to the zeros of its data field.</summary>
    public int IdGap => Encoding == DiscEncoding.Fm ? 11 : 22;

    public byte GapByte => Encoding == DiscEncoding.Fm ? (byte)0xFF : (byte)0x4E;

    /// <summary>In the order in which they pass the head.</summary>
    public IReadOnlyList<IdField> Ids =>
        ids ??= [.. Enumerable.Range(0, Length).Where(at => this[at] == IdMark && IsAddressMark(at)).Select(ReadId)];

    public byte this[int position] => (byte)cells[position % Length];

    /// <summary>In MFM a field's CRC covers the three sync bytes too.</summary>
    public static ushort CrcBeforeMark(DiscEncoding encoding) =>
        encoding == DiscEncoding.Fm ? Crc16.Start : Crc16.Of([MfmSync, MfmSync, MfmSync]);

    /// <summary>Lays sectors out evenly in the IBM format. Null if they do not fit.</summary>
    public static Track? Format(DiscEncoding encoding, int length, IReadOnlyList<Sector> sectors)
    {
        Track track = new(encoding, length);
        int position = track.IdGap + track.SyncLength + 10, framing = track.SyncLength + track.MarkLength + 2;
        int needed = position + sectors.Sum(sector => (2 * framing) + 4 + track.IdGap + (sector.Data?.Length ?? sector.Id.Size));
        int gap = (length - needed) / (sectors.Count + 1);
        if (gap < 2)
        {
            return null;
        }

        Array.Fill(track.cells, track.GapByte);
        foreach (Sector sector in sectors)
        {
            (byte cylinder, byte head, byte number, byte size) = sector.Id;
            position = track.WriteField(position, IdMark, [cylinder, head, number, size], sector.HasIdError) + track.IdGap;
            position = sector.Data is null
                ? position + framing + sector.Id.Size
                : track.WriteField(position, sector.IsDeleted ? DeletedDataMark : DataMark, sector.Data, sector.HasDataError);
            if (sector is { HasClockError: true, Data: not null })
            {
                track.cells[position - 10] |= MissingClock;
            }

            position += gap;
        }

        return track;
    }

    public bool LacksClock(int position) => (cells[position % Length] & MissingClock) != 0;

    public void Write(int position, byte value, bool missingClock = false)
    {
        cells[position % Length] = (ushort)(value | (missingClock ? MissingClock : 0));
        ids = null;
    }

    /// <summary>Writes the zeros, the address mark, the bytes and their CRC. Returns the position after them.</summary>
    public int WriteField(int position, byte mark, ReadOnlySpan<byte> bytes, bool spoilCrc = false)
    {
        for (int i = 0; i < SyncLength; i++)
        {
            Write(position++, 0);
        }

        for (int i = 0; Encoding == DiscEncoding.Mfm && i < 3; i++)
        {
            Write(position++, MfmSync, missingClock: true);
        }

        Write(position++, mark, missingClock: Encoding == DiscEncoding.Fm);
        foreach (byte value in bytes)
        {
            Write(position++, value);
        }

        int crc = Crc16.Of(bytes, Crc16.Add(CrcBeforeMark(Encoding), mark)) ^ (spoilCrc ? 0x0400 : 0);
        Write(position++, (byte)(crc >> 8));
        Write(position++, (byte)crc);
        return position;
    }

    /// <summary>Whether the CRC after a mark and this many bytes is right.</summary>
    public bool CrcIsGood(int markPosition, int size) => Crc16.Of(Read(markPosition, size + 3), CrcBeforeMark(Encoding)) == 0;

    public byte[] Read(int position, int count) => [.. Enumerable.Range(position, count).Select(at => this[at])];

    public IEnumerable<Sector> Sectors() => Ids.Select(field => field.DataPosition is not { } data
        ? new Sector(field.Id, null) { HasIdError = !field.CrcIsGood }
        : new Sector(field.Id, Read(data + 1, field.Id.Size))
        {
            HasIdError = !field.CrcIsGood,
            HasDataError = !CrcIsGood(data, field.Id.Size),
            IsDeleted = this[data] == DeletedDataMark,
            HasClockError = Enumerable.Range(data + 1, field.Id.Size).Any(LacksClock),
        });

    private bool IsAddressMark(int position) => Encoding == DiscEncoding.Fm
        ? LacksClock(position)
        : !LacksClock(position) && LacksClock(position + Length - 1) && this[position + Length - 1] == MfmSync;

    // Controllers give up on the data field 30 bytes after the ID in FM, and 43 in MFM.
    private IdField ReadId(int at)
    {
        int? dataMark = Enumerable.Range(at + IdField.Length, Encoding == DiscEncoding.Fm ? 30 : 43)
            .Where(data => this[data] is >= DeletedDataMark and <= DataMark && IsAddressMark(data)).Cast<int?>().FirstOrDefault();
        return new IdField(at, new SectorId(this[at + 1], this[at + 2], this[at + 3], this[at + 4]), CrcIsGood(at, 4), dataMark);
    }
}
