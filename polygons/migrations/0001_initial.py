import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Territory',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, unique=True)),
                ('slug', models.SlugField(max_length=100, unique=True)),
                ('label', models.CharField(max_length=100)),
                ('time_zone', models.CharField(max_length=60)),
            ],
            options={
                'verbose_name_plural': 'territories',
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='FeatureSet',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('polygons', 'Polygons'), ('coastal-points', 'Coastal Points'), ('arrival-points', 'Arrival Points')], max_length=20)),
                ('version', models.PositiveIntegerField()),
                ('name', models.CharField(max_length=200)),
                ('status', models.CharField(choices=[('draft', 'Draft'), ('active', 'Active'), ('retired', 'Retired')], default='draft', max_length=10)),
                ('approximate', models.BooleanField(default=False)),
                ('origin', models.CharField(blank=True, max_length=300)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('created_by', models.CharField(blank=True, max_length=150)),
                ('changed_at', models.DateTimeField(auto_now=True)),
                ('changed_by', models.CharField(blank=True, max_length=150)),
                ('revision', models.PositiveIntegerField(default=0)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('kind', 'version'), name='one_set_per_version'), models.UniqueConstraint(condition=models.Q(('status', 'active')), fields=('kind',), name='one_active_set_per_kind')],
            },
        ),
        migrations.CreateModel(
            name='CoastalPoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(db_default=0)),
                ('changed_by', models.CharField(db_default='', max_length=150)),
                ('name', models.CharField(blank=True, max_length=200)),
                ('position', django.contrib.gis.db.models.fields.PointField(spatial_index=False, srid=4326)),
                ('set', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='coastal_points', to='polygons.featureset')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Activation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField(auto_now_add=True)),
                ('by', models.CharField(max_length=150)),
                ('reason', models.TextField()),
                ('rollback', models.BooleanField(default=False)),
                ('accepted', django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), default=list, size=None)),
                ('replaced', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='polygons.featureset')),
                ('set', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='activations', to='polygons.featureset')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Polygon',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(db_default=0)),
                ('changed_by', models.CharField(db_default='', max_length=150)),
                ('name', models.CharField(max_length=200)),
                ('also_called', django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=200), default=list, size=None)),
                ('outline', django.contrib.gis.db.models.fields.MultiPolygonField(srid=4326)),
                ('set', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='polygons', to='polygons.featureset')),
                ('territory', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='polygons.territory')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='ArrivalPoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(db_default=0)),
                ('changed_by', models.CharField(db_default='', max_length=150)),
                ('place', models.CharField(max_length=200)),
                ('region', models.CharField(blank=True, max_length=200)),
                ('code', models.CharField(blank=True, max_length=20)),
                ('note', models.TextField(blank=True)),
                ('position', django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ('set', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='arrival_points', to='polygons.featureset')),
                ('territory', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='polygons.territory')),
            ],
            options={
                'abstract': False,
            },
        ),
    ]
