using DisdroNet.Core.Series;
using DisdroNet.Server.Series.Packing;

namespace DisdroNet.Server.Series;

/// <summary>Blocks of one series, still packed. In each, some records count.</summary>
internal sealed record FetchedBlocks(SeriesKind Series, List<Block> Blocks)
{
    /// <summary>The records that count in one slot's blocks, in their stored order. A running station's blocks follow each other, and serve as they are.</summary>
    public static List<PackedRecords> InOrder(List<Block> blocks)
    {
        blocks.Sort((left, right) => left.UploadId.CompareTo(right.UploadId));
        if (blocks.TrueForAll(block => block.Uncounted == 0) && blocks.Zip(blocks.Skip(1)).All(pair => pair.First.LastAt < pair.Second.FirstAt))
        {
            return blocks.ConvertAll(block => new PackedRecords(block.Slot, block.Records, block.Data));
        }

        var (series, slot) = (blocks[0].Series, blocks[0].Slot);
        var records = SeriesType.Of(series).Join(blocks.ConvertAll(block => new OpenBlock(block).Counted));
        return [new PackedRecords(slot, records.CountOf(series), SeriesPacking.Of(series).Pack(slot, records))];
    }

    public Observations Unpack() =>
        SeriesPacking.Of(Series).Unpack([.. Blocks.GroupBy(block => block.Slot).OrderBy(slot => slot.Key).SelectMany(slot => InOrder([.. slot]))]);
}
