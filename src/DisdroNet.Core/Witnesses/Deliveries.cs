using DisdroNet.Core.Series;

namespace DisdroNet.Core.Witnesses;

/// <summary>
/// How far a station's data have come (docs/witnesses.md, "Late data"). A blocked gauge sends nothing, and nor does one whose file comes at midnight:
/// only its habit tells them apart. Start with a new one, and add each upload in turn.
/// </summary>
public sealed record Deliveries
{
    /// <summary>A station was away if it sent nothing for <see cref="ShortestAbsence"/>, and for this many times as long as the time before. Judgements.</summary>
    private const int GapsToAbsence = 3;

    private static readonly TimeSpan ShortestAbsence = TimeSpan.FromMinutes(15);

    /// <summary>An upload that takes the records forward by more than this may be part of a backlog.</summary>
    private static readonly TimeSpan Leap = TimeSpan.FromMinutes(2);

    /// <summary>The time that the rest of a backlog gets to follow.</summary>
    public static TimeSpan Pause { get; } = TimeSpan.FromSeconds(30);

    public DateTime? LastReceivedAt { get; init; }

    public TimeSpan LastGap { get; init; }

    /// <summary>The latest time that any upload has reached: its last record, or its arrival if it held none.</summary>
    public DateTime Reach { get; init; }

    public DateTime? LeaptAt { get; init; }

    /// <summary>The end of the station's last absence, in which it may have recorded nothing.</summary>
    public DateTime? InTouchSince { get; init; }

    public UploadHabit? Sensor { get; init; }

    public UploadHabit? Gauge { get; init; }

    /// <param name="records">From the upload's first record to its last; null where it held none.</param>
    public Deliveries With(SeriesKind series, DateTime receivedAt, Period? records)
    {
        if (!SeriesType.Of(series).MeasuresRain)
        {
            return this;
        }

        // A record ahead of the clock shows nothing of the time up to it.
        var (sent, gap) = (records?.To < receivedAt ? records.Value.To : receivedAt, receivedAt - LastReceivedAt ?? TimeSpan.Zero);
        var reach = sent > Reach ? sent : Reach;
        UploadHabit? Noted(UploadHabit? habit) =>
            records is { From: var first } ? (habit ?? new UploadHabit(sent, receivedAt, [], [])).With(sent, receivedAt, reach - first) : habit;

        return new Deliveries
        {
            LastReceivedAt = receivedAt,
            LastGap = receivedAt - LeaptAt < Pause ? LastGap : gap,
            Reach = reach,
            LeaptAt = LastReceivedAt is not null && reach - Reach > Leap ? receivedAt : LeaptAt,
            InTouchSince = gap > ShortestAbsence && gap > GapsToAbsence * LastGap ? receivedAt : InTouchSince,
            Sensor = series is SeriesKind.Peaks or SeriesKind.Spectra ? Noted(Sensor) : Sensor,
            Gauge = series is SeriesKind.Tips ? Noted(Gauge) : Gauge,
        };
    }

    /// <summary>The time up to which an instrument's silence means that it recorded nothing. Null where it has never sent a record.</summary>
    public DateTime? CompleteUntil(UploadHabit? instrument, DateTime now) =>
        instrument is null ? null : now - LeaptAt < Pause || Reach - instrument.Sent < instrument.UsualLag() ? instrument.Sent : Reach - instrument.UsualLag();
}

/// <summary>How one instrument's last uploads with records came.</summary>
/// <param name="Sent">Its last record.</param>
/// <param name="Lags">By how much each upload's first record was behind the station's latest.</param>
/// <param name="Gaps">The times between them.</param>
public sealed record UploadHabit(DateTime Sent, DateTime ReceivedAt, IReadOnlyList<TimeSpan> Lags, IReadOnlyList<TimeSpan> Gaps)
{
    /// <summary>So many uploads are remembered. From the second number on, the latest of them is taken for a mishap.</summary>
    private const int Uploads = 12, UploadsToSpareOne = 5;

    internal UploadHabit With(DateTime sent, DateTime receivedAt, TimeSpan lag) => new(
        sent > Sent ? sent : Sent, receivedAt, [.. Lags.Append(lag).TakeLast(Uploads)], Lags.Count == 0 ? [] : [.. Gaps.Append(receivedAt - ReceivedAt).TakeLast(Uploads)]);

    internal TimeSpan UsualLag() => new[] { Lags.OrderDescending().ElementAt(Lags.Count >= UploadsToSpareOne ? 1 : 0), Gaps.DefaultIfEmpty().Min() }.Max();
}
