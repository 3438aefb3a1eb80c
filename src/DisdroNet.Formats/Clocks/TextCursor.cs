namespace DisdroNet.Formats.Clocks;

/// <summary>Takes pieces from the front of a text. A step that fails takes nothing.</summary>
internal ref struct TextCursor(ReadOnlySpan<char> text)
{
    public ReadOnlySpan<char> Rest { get; private set; } = text;

    public readonly char Next => Rest.IsEmpty ? '\0' : Rest[0];

    /// <summary>How many digits come next.</summary>
    public readonly int DigitsAhead => Rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var index ? index : Rest.Length;

    public bool Take(char letter)
    {
        var found = !Rest.IsEmpty && Rest[0] == letter;
        Rest = found ? Rest[1..] : Rest;
        return found;
    }

    public bool Take(string word)
    {
        var found = Rest.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        Rest = found ? Rest[word.Length..] : Rest;
        return found;
    }

    /// <returns>Whether there were any.</returns>
    public bool SkipAny(string letters)
    {
        var before = Rest.Length;
        Rest = Rest.TrimStart(letters);
        return Rest.Length < before;
    }

    /// <summary>Takes all the digits that come next, if there are from <paramref name="fewest"/> to <paramref name="most"/>.</summary>
    public bool TakeNumber(int fewest, int most, out int number)
    {
        var digits = DigitsAhead;
        var fits = digits >= fewest && digits <= most;
        number = fits ? TakeDigits(digits) : 0;
        return fits;
    }

    /// <summary>Takes digits that are known to be there.</summary>
    public int TakeDigits(int count)
    {
        var number = 0;
        foreach (var digit in Rest[..count])
        {
            number = unchecked(10 * number + (digit - '0'));
        }

        Rest = Rest[count..];
        return number;
    }

    public ReadOnlySpan<char> TakeLetters()
    {
        var length = 0;
        while (length < Rest.Length && char.IsLetter(Rest[length]))
        {
            length++;
        }

        var letters = Rest[..length];
        Rest = Rest[length..];
        return letters;
    }
}
