using System.Text;

namespace DisdroNet.Formats.Tables;

/// <summary>A column's name or unit as words, so that Rain_mm, rainMm and "RAIN (mm)" are alike.</summary>
internal sealed class Title
{
    private static readonly string[] TimeParts = ["time", "date", "zeit", "datum", "fecha", "heure", "stamp", "epoch", "tijd"];

    public Title(string text)
    {
        // HOBOware appends serial numbers and the user's label, which may mention anything.
        var details = text.IndexOf("(LGR", StringComparison.OrdinalIgnoreCase);
        Text = (details < 0 ? text : text[..details]).Trim().ToLowerInvariant();
        Words = Split(details < 0 ? text : text[..details]);
        Key = string.Concat(Words);
    }

    /// <summary>In lower case.</summary>
    public string Text { get; }

    public string[] Words { get; }

    /// <summary>The letters and digits alone, in lower case.</summary>
    public string Key { get; }

    public bool NamesTime => Mentions(TimeParts) || Key is "t" or "dt" or "data" or "hora" or "year" or "when";

    /// <summary>Whether this is a time's name beyond doubt, and not a sentence that mentions one.</summary>
    public bool BeginsWithTime =>
        Words is ["time" or "date" or "datetime" or "timestamp" or "zeit" or "datum" or "fecha" or "yyyy", ..] or [_, "datetime" or "timestamp"]
        && Words.Length <= 6 && !Words.Any(word => word.Length >= 4 && char.IsAsciiDigit(word[0]) && !Mentions("utc", "gmt"));

    /// <summary>Whether this is what a row of units has under the time.</summary>
    public bool DescribesTime => Key is "" or "ts" or "s" || Mentions("utc", "gmt", "yy", "hhmm", "iso", "unit", "local");

    public bool Mentions(params ReadOnlySpan<string> parts)
    {
        foreach (var part in parts)
        {
            if (Key.Contains(part, StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }

    public bool HasWord(params string[] words) => Words.Any(word => words.Contains(word));

    private static string[] Split(string text)
    {
        var spaced = new StringBuilder();
        for (var i = 0; i < text.Length; i++)
        {
            spaced.Append(' ', i > 0 && char.IsUpper(text[i]) && char.IsLower(text[i - 1]) ? 1 : 0);
            spaced.Append(char.IsLetterOrDigit(text[i]) ? char.ToLowerInvariant(text[i]) : ' ');
        }

        return spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }
}
