using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

internal static class StationTables
{
    extension(NetworkDb db)
    {
        public DbSet<StationRow> Stations => db.Set<StationRow>();

        public DbSet<PendingCalibration> PendingCalibrations => db.Set<PendingCalibration>();
    }
}
