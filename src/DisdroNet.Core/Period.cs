namespace DisdroNet.Core;

/// <summary>A half-open span of UTC time: <paramref name="From"/> is inside it and <paramref name="To"/> is not.</summary>
public readonly record struct Period(DateTime From, DateTime To)
{
    public static Period Always { get; } = new(
        DateTime.SpecifyKind(DateTime.MinValue, DateTimeKind.Utc),
        DateTime.SpecifyKind(DateTime.MaxValue, DateTimeKind.Utc));

    public TimeSpan Duration => To - From;

    public bool IsEmpty => To <= From;

    public bool Contains(DateTime time) => From <= time && time < To;

    public bool Overlaps(Period other) => !Intersect(other).IsEmpty;

    /// <summary>The time in both periods; empty where they do not overlap.</summary>
    public Period Intersect(Period other)
    {
        var from = From > other.From ? From : other.From;
        var to = To < other.To ? To : other.To;
        return new Period(from, to > from ? to : from);
    }

    /// <summary>The shortest period that holds both.</summary>
    public Period Hull(Period other) => new(From < other.From ? From : other.From, To > other.To ? To : other.To);
}
