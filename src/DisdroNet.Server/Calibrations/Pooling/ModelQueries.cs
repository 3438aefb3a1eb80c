using System.Text.Json;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Stations;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations.Pooling;

/// <summary>What a model's members lend. Neither query reads more as the model gains members.</summary>
internal static class ModelQueries
{
    /// <summary>The best lenders among the sensors of peaks, and among those of spectra.</summary>
    public static async Task<List<ModelMember>> ReadLendersAsync(this NetworkDb db, string modelKey, CancellationToken cancellation)
    {
        var lent = db.LentShapes.AsNoTracking().Where(shape => shape.Station.ModelKey == modelKey);
        IQueryable<LentShape> Best(bool spectra) => lent.Where(shape => shape.FromSpectra == spectra)
            .OrderBy(shape => shape.ExponentVariance).ThenBy(shape => shape.StationId).Take(NetworkCalibrator.MostLenders + 1);

        return (await Best(spectra: false).Concat(Best(spectra: true)).ToListAsync(cancellation))
            .ConvertAll(shape => new ModelMember(shape.StationId, JsonSerializer.Deserialize<CurveEvidence>(shape.Evidence)!, shape.FromSpectra));
    }

    /// <summary>The median of the spreads that the members state, which is the one that the model lends. Null where none does.</summary>
    public static async Task<AmplitudeSpread?> FindSpreadAsync(this NetworkDb db, string modelKey, CancellationToken cancellation)
    {
        var stating = db.Stations.AsNoTracking().Where(row => row.ModelKey == modelKey && row.ModelSpread != null);
        var middle = await stating.CountAsync(cancellation) is > 0 and var count
            ? await stating.OrderBy(row => row.ModelSpread).ThenBy(row => row.Id).Skip(count / 2).FirstOrDefaultAsync(cancellation)
            : null;
        return middle?.Document().ToStation().Sensor.Spread;
    }
}
