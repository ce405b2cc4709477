using System.Text.RegularExpressions;

namespace Hil.Models.Boards;

/// <param name="Parts">By id, the likeliest first.</param>
/// <param name="Next">What to try, in order.</param>
internal sealed record ErrorCode(string Code, string Meaning, IReadOnlyList<string> Parts, IReadOnlyList<string> Next);

/// <summary>The codes that a machine's own firmware shows.</summary>
/// <param name="ShownAfter">The words that come before one on its screen.</param>
internal sealed record ErrorCodes(IReadOnlyList<string> ShownAfter, IReadOnlyList<ErrorCode> All)
{
    public ErrorCode? Find(string code) => All.FirstOrDefault(one => one.Code.Equals(code, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// The first on a screen. Its words must stand apart, so that some program's "Syntax error 20" is not taken for one.
    /// </summary>
    public ErrorCode? On(IEnumerable<string> screen) => (
        from row in screen
        from words in ShownAfter
        from match in Regex.Matches(row, $@"(?:^\W?|  ){Regex.Escape(words)}[ :]*(\w+)", RegexOptions.IgnoreCase)
        select Find(match.Groups[1].Value)).FirstOrDefault(code => code is not null);
}
