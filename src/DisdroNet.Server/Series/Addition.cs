using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Server.Live;
using DisdroNet.Server.Series.Packing;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Series;

/// <summary>The statements that add one upload to its station, which the open transaction has locked.</summary>
internal sealed class Addition(Arrival arrival, StationRow station)
{
    // Bounds the memory and the time of one statement, however large the upload.
    private const int BlocksAtOnce = 128;

    private readonly Upload upload = arrival.Upload;
    private readonly DateTime? lastBefore = station.LastRecordAt;
    private readonly TimeSpan timeRounding = SeriesType.Of(arrival.Upload.Series).TimeRoundingIn(arrival.Records);
    private readonly BlockChanges changes = new(station.Id, arrival.Upload.Series);
    private readonly Queue<(DateTime Slot, Observations Records)[]> parts = new(SeriesPacking.Of(arrival.Upload.Series).Split(arrival.Records).Chunk(BlocksAtOnce));
    private (DateTime Slot, Observations Records)[] part = [];
    private List<Block> near = [];
    private RainAmount rain;

    public Arrival Arrival => arrival;

    public StationRow Station => station;

    public bool HasPartsLeft => parts.Count > 0;

    /// <summary>Asks for the stored blocks that the next part can repeat.</summary>
    public void BeginPart(SqlBatch batch)
    {
        if (!HasPartsLeft)
        {
            return;
        }

        part = parts.Dequeue();
        var slots = SeriesPacking.Of(upload.Series).WithNeighbours(part.Select(slot => slot.Slot));
        var (firstAt, lastAt) = (part[0].Records.SpanOf(upload.Series)!.Value.From, part[^1].Records.SpanOf(upload.Series)!.Value.To - TimeSeries.Resolution);
        near = batch.Query(
            $"""
            SELECT station_id, series, slot, upload_id, records, data, uncounted, mask, first_at, last_at, time_rounding FROM blocks
            WHERE station_id = {station.Id} AND series = {(int)upload.Series} AND slot >= {slots[0]} AND slot <= {slots[^1]} AND slot = ANY ({slots})
                AND same_as IS NULL AND (first_at IS NULL OR (first_at - greatest(time_rounding, {timeRounding}) < {lastAt}
                    AND last_at + greatest(time_rounding, {timeRounding}) > {firstAt}))
            """,
            Block.Read);
    }

    /// <summary>Decides which of the part's records count, once those blocks are read and the upload has its id.</summary>
    public void EndPart(SqlBatch batch)
    {
        var earlier = near.ConvertAll(block => new OpenBlock(block));
        foreach (var block in part.Select(slot => OpenBlock.Of(upload, slot.Slot, slot.Records, timeRounding)))
        {
            block.Decide(earlier, withdrawn: []);
            changes.Put(block.RowAmong(near));
            changes.Count(block);
            station.Reach(block.Counted.Span);
            rain = new RainAmount(
                rain.Drops + block.Counted.Peaks.Length + WetHour.DropsIn(block.Counted.Spectra.Span),
                rain.GaugeDepthM + (arrival.TipDepthM is { } tipDepthM ? block.Counted.Tips.ToArray().Sum(tip => tip.DepthM ?? tipDepthM) : 0));
        }

        changes.Write(batch);
    }

    /// <summary>Gives the upload its counts, and writes all that follows from its records.</summary>
    /// <returns>The news of it, which is still to be published.</returns>
    public DataStored Conclude(SqlBatch batch)
    {
        (upload.Accepted, upload.Duplicates) = (changes.Gained, arrival.Repeats + arrival.Records.CountOf(upload.Series) - changes.Gained);
        upload.Insert(batch);
        station.Count(upload.Series, changes.Gained);

        // A weather mast that goes on reporting must not hide that the rain's instruments have fallen silent.
        if (SeriesType.Of(upload.Series).MeasuresRain && upload.RereadOf is null)
        {
            station.LastContactAt = upload.ReceivedAt;
        }

        batch.Add(
            $"""
            UPDATE stations SET counts = {station.Counts},
                first_record_at = {station.FirstRecordAt}, last_record_at = {station.LastRecordAt}, last_contact_at = {station.LastContactAt}
            WHERE id = {station.Id}
            """);
        if (changes.Span is { } changed)
        {
            var urgency = upload.IsRoutine ? Refits.UrgencyOfBatch(station.Id, lastBefore, station.LastRecordAt) : Urgency.AtOnce;
            batch.RequestRefit(new Change(station.Id, upload.Series, changed.From, urgency, rain));
        }

        return new DataStored(station.Id, upload.Series, upload.Accepted);
    }
}
